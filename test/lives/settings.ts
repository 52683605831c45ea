import type { TenantChanges } from '../support/tenant.ts';
import type { AdServer, Model } from './ad-servers/ad-server.ts';
import type { AdapterName } from './ad-servers/index.ts';
import { iso } from './days.ts';
import type { Zone } from './days.ts';

export interface Product {
  id: string;
  model: Model;
  /** In dollars. The floor, in an auction. */
  price: number;
  auction?: true;
  exclusive?: true;
  /** Draws on the one pool, or has a capacity of its own. */
  capacity?: 'pool' | { impressions: number; per: 'Day' | 'Month' };
}

export const POOL = { impressions: 150_000, per: 'Day' } as const;

export const PRODUCTS: Product[] = [
  { id: 'banner', model: 'cpm', price: 12.5 },
  { id: 'auction', model: 'cpm', price: 4, auction: true },
  { id: 'clicks', model: 'cpc', price: 1.5 },
  { id: 'sponsorship', model: 'flat_rate', price: 6000 },
  { id: 'takeover', model: 'flat_rate', price: 3000, exclusive: true },
  { id: 'front-top', model: 'cpm', price: 9, capacity: 'pool' },
  { id: 'front-side', model: 'cpm', price: 7, capacity: 'pool' },
  { id: 'newsletter', model: 'cpm', price: 10, capacity: { impressions: 700_000, per: 'Month' } },
];

export const productOf = (id: string) => PRODUCTS.find((product) => product.id === id)!;

/** What the publisher has configured. Amounts are in `currency`. */
export interface Settings {
  adapter: AdapterName;
  dryRun: boolean;
  timeZone: Zone;
  currency: 'USD' | 'JPY';
  reviewAbove: number;
  reviewsCreatives: boolean;
  /** Those that YAML declares, each with the credit limit. */
  advertisers: string[];
  creditLimit: number;
  prices: Record<string, number>;
  expiries: Record<string, number>;
}

/** `limited` is false for a commit that has no capacities or credit limits. */
export function tenantOf(
  settings: Settings,
  server: AdServer,
  own: AdapterName,
  limited: boolean,
): TenantChanges {
  const { adapter, currency, dryRun, timeZone, reviewAbove, advertisers, creditLimit, prices, expiries } =
    settings;
  const products = PRODUCTS.filter(({ model }) => server.models.includes(model)).map(
    ({ id, model, auction, exclusive, capacity }) => ({
      id,
      name: id,
      description: `The ${id} product.`,
      deliveryType: auction ? 'NonGuaranteed' : 'Guaranteed',
      formats: [
        own === 'triton'
          ? { kind: 'audio_hosted', durationSeconds: 30 }
          : { kind: 'display_tag', width: 300, height: 250 },
      ],
      pricing: [{ id: 'price', model, currency, [auction ? 'floorPrice' : 'fixedPrice']: prices[id] }],
      expiresAt: expiries[id] && iso(expiries[id]),
      adServer: adapter === own ? server.productSettings : undefined,
      ...(exclusive && { exclusivity: 'exclusive' }),
      ...(limited && capacity && { capacity: capacity === 'pool' ? { pool: 'front-page' } : capacity }),
    }),
  );
  return {
    adapterConfig: {
      ...(adapter === own ? server.connect(currency) : { [adapter]: {} }),
      dryRun,
      // Shorter than a step, so that a buyer's report is always read afresh.
      sync: { deliveryCacheSeconds: 60 },
    },
    secrets: server.secrets,
    tenant: {
      timeZone,
      products,
      limits: [{ currency, reviewAbove }],
      approvals: { mediaBuys: 'Automatic', creatives: settings.reviewsCreatives ? 'Manual' : 'Automatic' },
      advertisers: advertisers.map((id) => ({
        id,
        name: id,
        ...(limited && { creditLimits: [{ currency, amount: creditLimit }] }),
      })),
      ...(limited && { capacityPools: [{ id: 'front-page', ...POOL }] }),
    },
  };
}
