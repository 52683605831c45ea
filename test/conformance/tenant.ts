import { EXAMPLE_PRODUCTS, testConfig } from '../support/tenant.ts';

/** The first two are the tokens that the runner's test kits name. */
export const TOKENS = {
  sandbox: 'demo-acme-outdoor-v1',
  live: 'demo-acme-outdoor-live-v1',
  newcomer: 'conformance-newcomer-token',
};

/** The example tenant. `newcomer` sees none of its products. */
export const conformanceTenant = (url: string) =>
  testConfig({
    tenant: {
      url,
      logLevel: 'error',
      limits: [],
      advertisers: Object.keys(TOKENS).map((id) => ({ id, name: id, sandbox: id !== 'live' })),
      products: EXAMPLE_PRODUCTS.map((product: object) => ({ ...product, visibleTo: ['sandbox', 'live'] })),
    },
  });
