import {
  AdapterError,
  createVendorHttp,
  defineAdapter,
  packagesAfterUpdate,
  scale,
  secretRef,
  z,
} from 'avails';
import type { AdapterCall, AdBuy, AdPackage, AdServerIds, DeliveryRow, PackageObservation } from 'avails';
import type { Line } from './ad-server.ts';

const connectionSchema = z.strictObject({ url: z.url(), tokenSecretRef: secretRef });
const productSchema = z.strictObject({ slot: z.string().min(1) });
type Settings = z.infer<typeof productSchema>;

/** For the house ad server in ad-server.ts. */
export default defineAdapter({
  name: 'house-ads',
  connectionSchema,
  productSchema,
  // Buyers are refused whatever is not declared here, so the methods below never see it.
  capabilities: {
    defaultChannels: ['display'],
    deliveryMeasurement: { provider: 'House ad server' },
    pricingModels: ['cpm'],
    formatKinds: ['image'],
    inventoryLabel: 'Slot',
    inventorySync: true,
    inventoryProfiles: true,
    customTargeting: false,
    dynamicProducts: false,
    webhooks: true,
    realTimeReporting: true,
    targeting: { countries: false, regions: false, metros: [], postalAreas: [], other: [] },
  },

  connect({ url, tokenSecretRef }, { secret }) {
    const token = secret(tokenSecretRef);
    // It paces requests, leaves writes out of a dry run, and turns failures into AdapterErrors.
    const { send, find } = createVendorHttp({
      vendor: 'The house ad server',
      baseUrl: url,
      rateLimit: { requests: 1000, seconds: 1 },
      credentials: () => ({ headers: { authorization: `Bearer ${token}` } }),
      explain: ({ body }) => (body as { error?: string } | undefined)?.error,
    });
    const saveLine = (call: AdapterCall, id: string, json: Partial<Line>): Promise<unknown> =>
      send(call, { method: 'PATCH', path: `/lines/${id}`, json });

    // This ad server lets us choose a line's id, so a repeated write cannot make a second line.
    async function saveLines(
      call: AdapterCall,
      buy: AdBuy,
      packages: AdPackage<Settings>[],
      ids: AdServerIds = { orderId: buy.id, packages: {} },
    ): Promise<AdServerIds> {
      if (packages.some(({ pacing, canceled }) => pacing !== 'even' && !canceled))
        throw new AdapterError('permanent', 'House ads are paced evenly.', {
          code: 'UNSUPPORTED_FEATURE',
          field: 'pacing',
        });
      const lineIds = { ...ids.packages };
      for (const pkg of packages)
        await saveLine(call, (lineIds[pkg.id] ??= pkg.id), {
          order: ids.orderId,
          slot: pkg.settings.slot,
          state: pkg.canceled ? 'canceled' : pkg.paused ? 'paused' : 'live',
          start: pkg.startTime,
          end: pkg.endTime,
          impressions: pkg.goal,
        });
      return { ...ids, packages: lineIds };
    }

    return {
      createBuy: (call, buy) => saveLines(call, buy, buy.packages),
      updateBuy: async (call, buy, previous) =>
        saveLines(call, buy, packagesAfterUpdate(buy, previous), buy.ids),
      async abandonBuy(call, buy) {
        for (const { id } of buy.packages)
          if (await find(call, { method: 'GET', path: `/lines/${id}` }))
            await saveLine(call, id, { state: 'canceled' });
      },

      async uploadCreative(call, { contentHash, mediaUrl, clickUrl, impressionTrackers }) {
        await send(call, {
          method: 'PUT',
          path: `/banners/${contentHash}`,
          json: { mediaUrl, clickUrl, impressionTrackers },
        });
        return contentHash;
      },
      async associateCreatives(call, { packages, ids }) {
        for (const { id, creatives } of packages) {
          const banners = creatives.map(({ adServerId, weight = 100 }) => ({ id: adServerId, weight }));
          await saveLine(call, ids.packages[id] ?? id, { banners });
        }
      },

      async readStatus(call, { packages, ids }) {
        const observations: PackageObservation[] = [];
        for (const { id, goal, rate, endTime } of packages) {
          const line = await find<Line>(call, { method: 'GET', path: `/lines/${ids.packages[id]}` });
          if (!line) continue;
          observations.push({
            packageId: id,
            state: line.state,
            budget: line.impressions === goal ? undefined : scale(rate, line.impressions, 1000),
            endTime: Date.parse(line.end) === Date.parse(endTime) ? undefined : line.end,
          });
        }
        return observations;
      },
      async readDelivery(call, { packages, ids }, { from, to }) {
        const rows: DeliveryRow[] = [];
        for (const { id, rate } of packages) {
          const days = await find<Record<string, number>>(call, {
            method: 'GET',
            path: `/delivery/${ids.packages[id]}`,
          });
          for (const [day, impressions] of Object.entries(days ?? {}))
            if (day >= from && day <= to)
              rows.push({ packageId: id, day, impressions, spend: scale(rate, impressions, 1000) });
        }
        return rows;
      },
      takePerformanceIndex: async () => 'unsupported',

      async *discoverInventory(call) {
        const slots = await send<string[]>(call, { method: 'GET', path: '/slots' });
        yield slots.map((slot) => ({ kind: 'slot', id: slot, name: slot }));
      },
      inventoryOf: ({ slot }) => [{ kind: 'slot', id: slot }],
      checkConnection: (call) => send(call, { method: 'GET', path: '/slots' }),
    };
  },
});
