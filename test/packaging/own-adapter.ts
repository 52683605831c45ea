// Compiled outside the checkout, against the installed package's types alone.
import { AdapterError, defineAdapter, money, z } from 'avails';
import type { AdServer, DeliveryRow } from 'avails';

const productSchema = z.object({ slot: z.string().default('top') });

const server: AdServer<z.infer<typeof productSchema>> = {
  createBuy: async (_, buy) => ({
    orderId: buy.id,
    packages: Object.fromEntries(buy.packages.map(({ id, settings }) => [id, settings.slot])),
  }),
  updateBuy: async (_, buy) => buy.ids,
  abandonBuy: async () => {},
  uploadCreative: async (_, creative) => creative.contentHash,
  associateCreatives: async () => {},
  readStatus: async (_, buy) => buy.packages.map(({ id }) => ({ packageId: id, state: 'live' })),
  readDelivery: async (_, buy, { from }): Promise<DeliveryRow[]> =>
    buy.packages.map(({ id }) => ({
      packageId: id,
      day: from,
      impressions: 0,
      spend: money(0, buy.currency),
    })),
  takePerformanceIndex: async () => 'unsupported',
};

// @ts-expect-error The types are real ones, not `any`.
export const incomplete: AdServer = { abandonBuy: async () => AdapterError.name };

export default defineAdapter({
  name: 'own',
  connectionSchema: z.object({ network: z.string().default('main') }),
  productSchema,
  capabilities: {
    defaultChannels: ['display'],
    deliveryMeasurement: { provider: 'Own' },
    pricingModels: ['cpm'],
    formatKinds: ['image'],
    inventoryLabel: 'Slot',
    inventorySync: false,
    inventoryProfiles: false,
    customTargeting: false,
    dynamicProducts: false,
    webhooks: false,
    realTimeReporting: false,
    targeting: { countries: false, regions: false, metros: [], postalAreas: [], other: [] },
  },
  connect: () => server,
});
