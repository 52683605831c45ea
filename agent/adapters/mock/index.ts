import { mockConnection, mockProduct } from '../../../crds/adapters/mock.ts';
import { FORMAT_KINDS, PRICING_MODELS } from '../../../crds/tenant/product.ts';
import { defineAdapter } from '../../model/ad-server/contract.ts';
import type { AdServer } from '../../model/ad-server/contract.ts';
import { AdapterError } from '../../model/ad-server/errors.ts';
import { METRO_SYSTEMS, POSTAL_SYSTEMS } from '../../model/ad-server/records.ts';
import type { AdBuy, AdServerIds, BookedBuy, PackageSnapshot } from '../../model/ad-server/records.ts';
import { dayOf } from '../../model/calendar.ts';
import { sum } from '../../model/money.ts';
import { simulatedInventory } from './inventory.ts';
import { extendTimelines, simulateDelivery } from './pacing.ts';
import type { Timelines } from './pacing.ts';

function idsOf(buy: AdBuy, timelines: Timelines = {}): AdServerIds {
  return {
    orderId: `sim-${buy.id}`,
    packages: Object.fromEntries(buy.packages.map(({ id }) => [id, `sim-${id}`])),
    state: extendTimelines(timelines, buy, Date.now()),
  };
}

function snapshotsOf(buy: BookedBuy, timeZone: string): PackageSnapshot[] {
  const now = Date.now();
  const rows = simulateDelivery(buy, { from: dayOf(0, timeZone), to: dayOf(now, timeZone) }, timeZone, now);
  return buy.packages.map(({ id }) => {
    const own = rows.filter(({ packageId }) => packageId === id);
    return {
      packageId: id,
      impressions: own.reduce((total, row) => total + row.impressions, 0),
      clicks: own.reduce((total, row) => total + (row.clicks ?? 0), 0),
      spend: sum(
        own.map((row) => row.spend),
        buy.currency,
      ),
    };
  });
}

/** Keeps nothing in memory: its whole state is stored with the buy, so every replica gives the same answers. */
export const simulator: AdServer = {
  createBuy: async (_, buy) => idsOf(buy),
  updateBuy: async (_, buy) => idsOf(buy, buy.ids.state as Timelines | undefined),
  abandonBuy: async () => {},
  uploadCreative: async (_, creative) => `sim-${creative.contentHash}`,
  associateCreatives: async () => {},
  readStatus: async (_, buy) =>
    buy.packages.map(({ id, canceled, paused }) => ({
      packageId: id,
      state: canceled ? 'canceled' : paused ? 'paused' : 'live',
    })),
  readDelivery: async (call, buy, range) => simulateDelivery(buy, range, call.tenant.timeZone, Date.now()),
  takePerformanceIndex: async () => 'accepted',
  readSnapshots: async (call, buy) => snapshotsOf(buy, call.tenant.timeZone),
  checkConnection: async () => {},
  ...simulatedInventory,
};

async function failConnectionCheck(): Promise<void> {
  throw new AdapterError('retry', 'The simulator is set to fail its connection check.');
}

export const mockAdapter = defineAdapter({
  name: 'mock',
  connectionSchema: mockConnection,
  productSchema: mockProduct,
  capabilities: {
    defaultChannels: ['display'],
    deliveryMeasurement: { provider: 'Avails simulator', notes: 'Simulated figures: no ad is served.' },
    pricingModels: [...PRICING_MODELS],
    formatKinds: [...FORMAT_KINDS],
    inventoryLabel: 'Slot',
    inventorySync: true,
    inventoryProfiles: true,
    customTargeting: false,
    dynamicProducts: false,
    webhooks: true,
    realTimeReporting: true,
    targeting: {
      countries: true,
      regions: true,
      metros: [...METRO_SYSTEMS],
      postalAreas: [...POSTAL_SYSTEMS],
      other: [
        'frequency_cap',
        'device_type',
        'device_type_exclude',
        'device_platform',
        'language',
        'daypart_targets',
        'audience_include',
        'audience_exclude',
        'property_list',
        'collection_list',
        'collection_list_exclude',
      ],
    },
    packageTerms: ['optimization_goals'],
  },
  connect: (connection) =>
    connection.failConnectionCheck ? { ...simulator, checkConnection: failConnectionCheck } : simulator,
});
