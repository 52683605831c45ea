import { describe, expect, test } from 'vitest';
import { dayOf } from '../../agent/model/calendar.ts';
import { write } from '../support/buyer.ts';
import { anHourLater, backedUpBuy, restorableTenant, showing, VENDORS } from './restore.ts';

describe.each(Object.keys(VENDORS))('%s', (name) => {
  test.for([
    { from: 10, to: 2, before: 0, after: 400_000, owed: 800 },
    { from: 10, to: 2, before: 30_000, after: 100_000, owed: 500 },
    { from: 5, to: 10, before: 20_000, after: 20_000, owed: 300 },
  ])(
    '[reconcile.bid] a bid that went from $from to $to after $before impressions is recovered, with what it cost',
    async ({ from, to, before, after, owed }) => {
      await using vendor = await VENDORS[name]!();
      const [product] = vendor.options.tenant!.products as any[];
      const pricing = [{ id: 'auction', model: 'cpm', currency: 'USD', floorPrice: 1 }];
      await using tenant = await restorableTenant(vendor, {
        tenant: { products: [{ ...product, pricing }] },
        adapterConfig: { ...vendor.options.adapterConfig, sync: { deliveryCacheSeconds: 0 } },
      });
      const packages = [showing('first', { pricing_option_id: 'auction', bid_price: from, budget: 1000 })];
      const { media_buy_id, package_id } = await backedUpBuy(tenant, { packages });
      const deliver = (impressions: number) =>
        vendor.deliver(vendor.lines(media_buy_id)[0]!.id, dayOf(Date.now(), 'America/New_York'), impressions);
      const spend = async () =>
        (await tenant.call('get_media_buy_delivery', { media_buy_ids: [media_buy_id] }))
          .media_buy_deliveries[0].totals.spend;
      anHourLater();
      deliver(before);
      await tenant.call(
        'update_media_buy',
        write({ media_buy_id, packages: [{ package_id, bid_price: to }] }),
      );
      deliver(after);
      expect(await spend()).toBe(owed);

      await tenant.restore();
      // Whether or not a report is read at the old bid first.
      await spend();
      for (const { id } of await tenant.findings()) await tenant.admin(`POST /reconcile/${id}/adopt`);
      expect((await tenant.read(media_buy_id)).packages).toMatchObject([{ bid_price: to, budget: 1000 }]);
      expect(await spend()).toBeCloseTo(owed, 1);
      expect(await tenant.findings()).toEqual([]);
    },
  );
});
