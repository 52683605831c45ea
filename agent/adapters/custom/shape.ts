import { z } from 'zod';
import { CHANNELS, FORMAT_KINDS, PRICING_MODELS } from '../../../crds/tenant/product.ts';
import type { Adapter, AdServer } from '../../model/ad-server/contract.ts';
import { METRO_SYSTEMS, POSTAL_SYSTEMS } from '../../model/ad-server/records.ts';

const method = z.custom((value) => typeof value === 'function', 'must be a function');
const schema = z.custom(
  (value) => typeof (value as z.ZodType | undefined)?.safeParse === 'function',
  'must be a zod schema',
);

const adapterShape = z.looseObject({
  name: z.string().min(1).max(63),
  connectionSchema: schema,
  productSchema: schema,
  connect: method,
  capabilities: z.looseObject({
    defaultChannels: z.array(z.enum(CHANNELS)).min(1),
    deliveryMeasurement: z.looseObject({ provider: z.string().min(1) }),
    pricingModels: z.array(z.enum(PRICING_MODELS)).min(1),
    formatKinds: z.array(z.enum(FORMAT_KINDS)).min(1),
    inventoryLabel: z.string().min(1),
    inventorySync: z.boolean(),
    inventoryProfiles: z.boolean(),
    customTargeting: z.boolean(),
    dynamicProducts: z.boolean(),
    webhooks: z.boolean(),
    realTimeReporting: z.boolean(),
    targeting: z.looseObject({
      countries: z.boolean(),
      regions: z.boolean(),
      metros: z.array(z.enum(METRO_SYSTEMS)),
      postalAreas: z.array(z.enum(POSTAL_SYSTEMS)),
      other: z.array(z.string()),
    }),
  }),
});

const REQUIRED: (keyof AdServer)[] = [
  'createBuy',
  'updateBuy',
  'abandonBuy',
  'uploadCreative',
  'associateCreatives',
  'readStatus',
  'readDelivery',
  'takePerformanceIndex',
];

/** A module may be plain JavaScript, so what the compiler would have caught is caught here, before any buyer calls. */
export function assertAdapter(value: unknown, what: string): asserts value is Adapter {
  const { error } = adapterShape.safeParse(value);
  if (error) throw new Error(`${what} is not an adapter from defineAdapter:\n${z.prettifyError(error)}`);
}

export function assertAdServer(adapter: Adapter, server: Partial<AdServer> | undefined): void {
  const needed = adapter.capabilities.inventorySync ? [...REQUIRED, 'discoverInventory' as const] : REQUIRED;
  const missing = needed.filter((name) => typeof server?.[name] !== 'function');
  if (missing.length > 0)
    throw new Error(`What connect() of adapter ${adapter.name} returns lacks ${missing.join(', ')}.`);
}
