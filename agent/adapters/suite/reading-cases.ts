import assert from 'node:assert/strict';
import { money } from '../../model/money.ts';
import { assertAdapter, assertAdServer } from '../custom/shape.ts';
import type { Cases } from './expectations.ts';
import type { ContractHarness } from './harness.ts';

export const readingCases = ({ adapter, connection, productSettings, probe }: ContractHarness): Cases => ({
  'declares itself in full': async ({ server }) => {
    assertAdapter(adapter, adapter.name);
    assertAdServer(adapter, server);
  },

  'refuses a setting that it does not know': async () => {
    const misspelt = (settings: unknown): object => ({ ...(settings as object), noSuchSetting: true });
    assert.ok(
      !adapter.connectionSchema.safeParse(misspelt(connection)).success,
      'connectionSchema is not strict.',
    );
    assert.ok(
      !adapter.productSchema.safeParse(misspelt(productSettings)).success,
      'productSchema is not strict.',
    );
  },

  'passes its connection check, and takes or declines a performance index': async (trial) => {
    await trial.server.checkConnection?.(trial.call);
    const buy = await trial.book(trial.buy(trial.package()));
    assert.match(
      await trial.server.takePerformanceIndex(trial.call, buy, { index: 1.2 }),
      /^(accepted|unsupported)$/,
    );
  },

  'sees a pause that was made on the ad server':
    probe?.pause &&
    (async (trial) => {
      const buy = await trial.bookServing(2);
      const [first = '', second = ''] = buy.packages.map(({ id }) => id);
      probe.pause?.(buy.ids.packages[first] ?? '');
      const observed = await trial.server.readStatus(trial.call, buy);
      assert.deepEqual(Object.fromEntries(observed.map(({ packageId, state }) => [packageId, state])), {
        [first]: 'paused',
        [second]: 'live',
      });
    }),

  "reports a buy's own delivery, by package and day, for the days asked":
    probe?.deliver &&
    (async (trial) => {
      const [buy, other] = [await trial.bookServing(2), await trial.bookServing()];
      const [first = '', second = ''] = buy.packages.map(({ id }) => id);
      for (const day of [-4, -3, -2, -1])
        probe.deliver?.(buy.ids.packages[first] ?? '', trial.day(day), -day * 1000);
      probe.deliver?.(buy.ids.packages[second] ?? '', trial.day(-2), 400);
      probe.deliver?.(Object.values(other.ids.packages)[0] ?? '', trial.day(-2), 7000);
      probe.disown?.(buy.id);
      const imported = probe.disown ? { ...buy, ids: { ...buy.ids, state: undefined } } : buy;
      const rows = await trial.server.readDelivery(trial.call, imported, {
        from: trial.day(-3),
        to: trial.day(-2),
      });
      assert.deepEqual(
        rows
          .filter(({ impressions }) => impressions > 0)
          .toSorted((a, b) => b.impressions - a.impressions)
          .map(({ packageId, day, impressions, spend }) => [packageId, day, impressions, spend]),
        [
          [first, trial.day(-3), 3000, money(37.5, trial.currency)],
          [first, trial.day(-2), 2000, money(25, trial.currency)],
          [second, trial.day(-2), 400, money(5, trial.currency)],
        ],
      );
    }),

  'discovers the inventory that its settings name, and suggests products that it accepts':
    adapter.capabilities.inventorySync &&
    (async ({ server, call }) => {
      const items = (await Array.fromAsync(server.discoverInventory?.(call) ?? [])).flat();
      const keys = new Set(items.map(({ kind, id }) => `${kind} ${id}`));
      assert.ok(
        items.length > 0 && keys.size === items.length,
        'The inventory is empty, or holds an item twice.',
      );
      const suggested = items.slice(0, 100).flatMap((item) => server.suggestProduct?.(item)?.adServer ?? []);
      for (const settings of [productSettings, ...suggested])
        for (const { kind, id } of server.inventoryOf?.(adapter.productSchema.parse(settings)) ?? [])
          assert.ok(keys.has(`${kind} ${id}`), `Discovery did not find ${kind} ${id}.`);
    }),
});
