import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EXAMPLE_PRODUCTS, testConfig } from '../support/tenant.ts';

export const STORYBOARDS = join(import.meta.dirname, '../../node_modules/@adcp/sdk/compliance/cache');

/** The one that the runner's test kit names. */
export const TOKEN = 'demo-acme-outdoor-v1';

/** What the runner books when a storyboard has not looked for a product first. */
const TEST_PRODUCT = {
  ...EXAMPLE_PRODUCTS[0],
  id: 'test-product',
  name: 'Run of site',
  description: 'Banners anywhere on the site.',
  pricing: ['test-pricing', 'default'].map((id) => ({ id, model: 'cpm', currency: 'USD', fixedPrice: 5 })),
};

/** A storyboard of 3.0 books this without seeding it. */
const UNSEEDED_PRODUCT = {
  ...EXAMPLE_PRODUCTS[1],
  id: 'outdoor_ctv_q2',
  pricing: [{ id: 'cpm_standard', model: 'cpm', currency: 'USD', fixedPrice: 30 }],
};

export const PRODUCTS_FOR_3_0 = [...EXAMPLE_PRODUCTS, TEST_PRODUCT, UNSEEDED_PRODUCT];

const advertisers = [{ id: 'sandbox', name: 'Conformance runner', sandbox: true }];

export const exampleTenant = (url: string) => testConfig({ tenant: { url, advertisers } });

const specAt = (url: string) => ({
  url,
  limits: [],
  advertisers,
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
