import { expect, test } from 'vitest';
import { money } from '../../../agent/model/money.ts';
import { AD_UNIT, PLACEMENT, VIDEO_AD_UNIT } from './fake/index.ts';
import { DAILY_SOLD, DAILY_TRAFFIC } from './fake/report-routes.ts';
import {
  ads,
  buyOf,
  connect,
  gam,
  lineItemId,
  pkg,
  settings,
  setUpEachTest,
  usd,
  videoPkg,
} from './support.ts';

setUpEachTest();

const days = (from: number, to: number) => ({ from: `2030-01-0${from}`, to: `2030-01-0${to}` });

test.each([false, true])(
  '[gam.delivery] a buy reports its own delivery for the days asked (money in micros: %s)',
  async (moneyInMicros) => {
    Object.assign(gam.network.habits, { moneyInMicros, longestPage: 2 });
    const [mine, other] = [await ads.book(), await ads.book()];
    for (const day of [1, 2, 3, 4, 5]) {
      gam.deliver(lineItemId(mine), {
        day: `2030-01-0${day}`,
        impressions: day * 1001,
        clicks: day,
        viewable: 600,
        revenue: day * 12.5125,
      });
      gam.deliver(lineItemId(other), { day: `2030-01-0${day}`, impressions: 7, revenue: 1 });
    }
    const read = (from: number, to: number) =>
      connect(gam).server.readDelivery(ads.call, mine, days(from, to));
    expect(await read(3, 3)).toEqual([
      {
        packageId: mine.packages[0]!.id,
        day: '2030-01-03',
        impressions: 3003,
        clicks: 3,
        viewableImpressions: 600,
        spend: usd('37.5375'),
      },
    ]);
    expect((await read(1, 5)).map(({ impressions }) => impressions)).toEqual([1001, 2002, 3003, 4004, 5005]);
    expect((await read(2, 3)).map(({ day }) => day)).toEqual(['2030-01-02', '2030-01-03']);
    expect(gam.network.reports).toMatchObject([{ visibility: 'HIDDEN' }]);
  },
);

test("[gam.delivery] spend in a second currency, or for completed views, is at the agreed price and in the tenant's days", async () => {
  const { server, call, book } = connect(
    gam,
    {},
    { tenant: { ...ads.call.tenant, timeZone: 'Europe/Vienna' } },
  );
  const packages = [
    pkg({ rate: money(10, 'EUR') }),
    videoPkg({ pricingModel: 'cpcv', rate: money(0.05, 'EUR') }),
  ];
  const buy = await book(buyOf(packages, { currency: 'EUR' }));
  gam.deliver(lineItemId(buy, 0), { day: '2030-01-01', impressions: 3000, revenue: 33.17 });
  gam.deliver(lineItemId(buy, 1), { day: '2030-01-01', impressions: 500, completes: 400, revenue: 0 });
  expect(await server.readDelivery(call, buy, days(1, 1))).toMatchObject([
    { spend: money(30, 'EUR') },
    { spend: money(20, 'EUR'), completedViews: 400 },
  ]);
  expect(gam.network.reports[0].reportDefinition.timeZone).toBe('Europe/Vienna');
});

test('a report whose dates another replica narrowed is run again, and not believed', async () => {
  const buy = await ads.book();
  gam.faultFor = ({ path }) => {
    if (path.endsWith(':run')) gam.network.reports[0].reportDefinition.dateRange.fixed.endDate.day = 2;
    return undefined;
  };
  await expect(ads.server.readDelivery(ads.call, buy, days(1, 5))).rejects.toMatchObject({ kind: 'retry' });
});

test("[gam.snapshots] snapshots come from the line items' running totals, without a report", async () => {
  const buy = await ads.book(buyOf([pkg(), pkg()]));
  for (const day of ['2030-01-01', '2030-01-02'])
    gam.deliver(lineItemId(buy), { day, impressions: 1000, clicks: 2, revenue: 12.5 });
  expect(await ads.server.readSnapshots!(ads.call, buy)).toEqual([
    { packageId: buy.packages[0]!.id, impressions: 2000, clicks: 4, spend: usd(25) },
    { packageId: buy.packages[1]!.id, impressions: 0, clicks: 0, spend: usd(0) },
  ]);
  expect(gam.network.reports).toEqual([]);
});

test('[gam.inventory] active inventory is discovered, and what is suggested from it can be booked', async () => {
  const items = (await Array.fromAsync(ads.server.discoverInventory!(ads.call))).flat();
  const keys = items.map(({ kind, id }) => `${kind} ${id}`);
  const named = ads.server.inventoryOf!(
    settings({ placementIds: [PLACEMENT], keyValues: [{ key: 'Section', values: ['ski'] }] }),
  );
  expect(named.map(({ kind, id }) => keys.includes(`${kind} ${id}`))).toEqual([true, true, true]);
  expect(keys).not.toContain('adUnit 21700000003');
  expect(items.find(({ id }) => id === AD_UNIT)).toMatchObject({
    path: 'News > Front page',
    sizes: [{ width: 300 }, { width: 728 }],
  });

  const suggestions = items.flatMap((item) => ads.server.suggestProduct!(item) ?? []);
  await ads.book(
    buyOf(suggestions.map(({ formats, adServer }) => pkg({ formats, settings: settings(adServer) }))),
  );
  const targeting = (id: string) => ({
    inventoryTargeting: { targetedAdUnits: [{ adUnit: expect.stringContaining(id) }] },
  });
  expect(gam.network.lineItems).toMatchObject([
    {
      environmentType: 'BROWSER',
      targeting: targeting(AD_UNIT),
      creativePlaceholders: [{ size: { width: 300 } }, { size: { width: 728 } }],
    },
    {
      environmentType: 'VIDEO_PLAYER',
      targeting: targeting(VIDEO_AD_UNIT),
      creativePlaceholders: [{ size: { height: 360 } }],
    },
  ]);
});

test('[gam.forecast] the forecast is the traffic for that targeting less what is sold', async () => {
  const query = { settings: settings(), targeting: { geo_countries: ['US'] }, range: days(1, 7) };
  expect(await ads.server.forecast!({ ...ads.call, dryRun: true }, query)).toEqual({
    availableImpressions: 7 * (DAILY_TRAFFIC - DAILY_SOLD),
  });
  expect(gam.requests.at(-1)?.body.targeting.geoTargeting.targetedGeos).toHaveLength(1);
});
