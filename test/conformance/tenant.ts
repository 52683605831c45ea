import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EXAMPLE_PRODUCTS, testConfig } from '../support/tenant.ts';

export const STORYBOARDS = join(import.meta.dirname, '../../node_modules/@adcp/sdk/compliance/cache');

/** The tokens that the runner's test kits name. */
export const TOKENS = { sandbox: 'demo-acme-outdoor-v1', live: 'demo-acme-outdoor-live-v1' };

/** What the runner books when a storyboard has not looked for a product first. */
const TEST_PRODUCT = {
  ...EXAMPLE_PRODUCTS[0],
  id: 'test-product',
  name: 'Run of site',
  description: 'Banners anywhere on the site.',
  pricing: ['test-pricing', 'default'].map((id) => ({ id, model: 'cpm', currency: 'USD', fixedPrice: 5 })),
};

const specAt = (url: string) => ({
  url,
  limits: [],
  advertisers: Object.keys(TOKENS).map((id) => ({ id, name: id, sandbox: id !== 'live' })),
  products: [...EXAMPLE_PRODUCTS, TEST_PRODUCT],
  accounts: { operatorBillingOnly: ['sandbox'] },
  protocol: { preReleases: ['3.1-beta.5'] },
});

/** The example tenant, with what the storyboards take for granted, and then these changes. */
export const tenantWith = (changes: object) => (url: string) =>
  testConfig({ tenant: { ...specAt(url), ...changes } });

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
