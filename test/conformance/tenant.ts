import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EXAMPLE_PRODUCTS, testConfig } from '../support/tenant.ts';

export const STORYBOARDS = join(import.meta.dirname, '../../node_modules/@adcp/sdk/compliance/cache');

/** The first two are the tokens that the runner's test kits name. */
export const TOKENS = {
  sandbox: 'demo-acme-outdoor-v1',
  live: 'demo-acme-outdoor-live-v1',
  newcomer: 'conformance-newcomer-token',
};

const specAt = (url: string) => ({
  url,
  limits: [],
  advertisers: Object.keys(TOKENS).map((id) => ({ id, name: id, sandbox: id !== 'live' })),
  products: EXAMPLE_PRODUCTS.map((product: object) => ({ ...product, visibleTo: ['sandbox', 'live'] })),
});

/** The example tenant. `newcomer` sees none of its products. */
export const plainTenant = (url: string) => testConfig({ tenant: specAt(url) });

/** The same, set up as test-kits/signed-requests-runner.yaml asks. */
export const signingTenant = (version: string) => (url: string) =>
  testConfig({
    tenant: {
      ...specAt(url),
      auth: {
        requestSigning: {
          keys: [{ advertiser: 'sandbox', jwksSecretRef: { name: 'runner', key: 'jwks' } }],
          requiredFor: ['create_media_buy', 'tasks/cancel'],
          contentDigest: 'Optional',
          revokedKeyIds: ['test-revoked-2026'],
          noncesPerKey: 100,
        },
      },
    },
    secrets: {
      'runner/jwks': readFileSync(
        join(STORYBOARDS, version, 'test-vectors/request-signing/keys.json'),
        'utf8',
      ),
    },
  });
