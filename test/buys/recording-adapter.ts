import { mockAdapter } from '../../agent/adapters/mock/index.ts';
import type { AdServer } from '../../agent/model/ad-server/contract.ts';
import type { AdBuy, DeliveryRow, PackageObservation } from '../../agent/model/ad-server/records.ts';

type Hook = (...args: any[]) => unknown;

/**
 * An adapter such as a team would write, over an ad server that is a Map. It shows exactly what the booking
 * path asks for and when. The vendors' adapters meet the same path in test/ad-servers and test/faults.
 */
export function recordingAdapter(capabilities: object = {}) {
  const orders = new Map<string, AdBuy & { abandoned?: boolean }>();
  const calls: string[] = [];
  /** Run before, and after, the operation of that name takes effect. A `before` that returns a value answers instead. */
  const [before, after]: Partial<Record<keyof AdServer, Hook>>[] = [{}, {}];
  const reported = { rows: [] as DeliveryRow[], edits: [] as PackageObservation[] };
  const hold = async (_: unknown, buy: AdBuy) => {
    orders.set(buy.id, structuredClone(buy));
    return {
      orderId: `order-${buy.id}`,
      packages: Object.fromEntries(buy.packages.map(({ id }) => [id, `line-${id}`])),
    };
  };
  const operations: AdServer = {
    createBuy: hold,
    updateBuy: hold,
    abandonBuy: async (_, { id }) => {
      if (orders.has(id)) orders.get(id)!.abandoned = true;
    },
    uploadCreative: async (_, { contentHash }) => `creative-${contentHash}`,
    associateCreatives: async (call, buy) => {
      await hold(call, buy);
    },
    readStatus: async (_, buy) =>
      orders.get(buy.id)!.packages.map(({ id, canceled, paused }) => ({
        packageId: id,
        state: canceled ? 'canceled' : paused ? 'paused' : 'live',
        ...reported.edits.find(({ packageId }) => packageId === id),
      })),
    readDelivery: async () => reported.rows,
    takePerformanceIndex: async () => 'accepted',
  };
  const recorded = Object.entries(operations).map(([name, operation]) => [
    name,
    async (...args: unknown[]) => {
      calls.push(name);
      const answer = (await before![name as keyof AdServer]?.(...args)) ?? (await operation(...args));
      await after![name as keyof AdServer]?.(...args);
      return answer;
    },
  ]);
  const adapter = {
    adapter: {
      ...mockAdapter,
      name: 'recording',
      capabilities: {
        ...mockAdapter.capabilities,
        inventorySync: false,
        realTimeReporting: false,
        ...capabilities,
      },
    },
    server: Object.fromEntries(recorded) as AdServer,
  };
  return { adapter, orders, calls, before: before!, after: after!, reported };
}

/** A hook that acts the first `times` that it runs. */
export function only(times: number, hook: Hook): Hook {
  return (...args) => (times-- > 0 ? hook(...args) : undefined);
}
