import { expect, test } from 'vitest';
import { geo } from './fake/index.ts';
import {
  ads,
  buyOf,
  flatPkg,
  gam,
  heldFor,
  lineItemId,
  noonIn,
  pkg,
  refused,
  settings,
  setUpEachTest,
  usd,
} from './support.ts';

setUpEachTest();

const statusOf = async (buy: any) => (await ads.server.readStatus(ads.call, buy))[0];

test.each([false, true])(
  '[gam.changes] budget, dates, bid and targeting reach the line item (must pause first: %s)',
  async (pauseFirst) => {
    gam.network.habits.pauseToEditReservation = pauseFirst;
    const booked = await ads.bookLive({ targeting: { geo_countries: ['US'], device_type: ['desktop'] } });
    const buy = await ads.change(booked, {
      budget: usd(30_000),
      rate: usd(15),
      goal: 2_000_000,
      startTime: noonIn(4),
      endTime: noonIn(40),
      pacing: 'front_loaded',
      targeting: { geo_countries: ['CA'], frequency_cap: { suppress: { interval: 1, unit: 'hours' } } },
    });
    const held = heldFor(gam, buy);
    expect(held).toMatchObject({
      goal: { units: '2000000' },
      rate: { units: '15' },
      startTime: noonIn(4),
      targetEndTime: noonIn(40),
      deliveryRateType: 'FRONTLOADED',
      frequencyCaps: [{ maxImpressions: '1', timeAmount: '1', timeUnit: 'HOUR' }],
      targeting: { geoTargeting: { targetedGeos: [geo(2124)] } },
      serving: true,
    });
    expect(held.targeting.technologyTargeting?.deviceCategoryTargeting).toBeUndefined();
    expect(await statusOf(buy)).toEqual({ packageId: buy.packages[0]!.id, state: 'live' });
    gam.requests.length = 0;
    await ads.update(buy, {});
    expect(gam.writes()).toEqual([]);
  },
);

test('a change that Ad Manager refuses leaves the line item serving', async () => {
  const buy = await ads.bookLive();
  Object.assign(gam.network.habits, { pauseToEditReservation: true, availableUnits: 500_000 });
  await expect(ads.change(buy, { goal: 900_000 })).rejects.toSatisfy(
    refused('PRODUCT_UNAVAILABLE', 'INVENTORY'),
  );
  gam.stored(lineItemId(buy)).startTime = noonIn(-2);
  await expect(ads.change(buy, { startTime: noonIn(9) })).rejects.toSatisfy(
    refused('INVALID_STATE', 'ALREADY_STARTED'),
  );
  expect(heldFor(gam, buy)).toMatchObject({ goal: { units: '400000' }, serving: true });
});

test('[gam.undo] taking back a change restores the targeting that it set, and leaves what it never reached', async () => {
  const buy = await ads.book(buyOf([pkg(), pkg()]));
  const byHand = { targetedGeos: [geo(2040)] };
  gam.stored(lineItemId(buy, 1)).targeting.geoTargeting = byHand;
  const targeting = {
    geo_countries: ['US', 'CA'],
    frequency_cap: { suppress: { interval: 1, unit: 'days' as const } },
  };
  const attempted = { ...buy, packages: buy.packages.map((each) => ({ ...each, targeting })) };
  gam.failOnce('refuse', ({ path }) => path.endsWith(lineItemId(buy, 1)));
  await expect(ads.update(buy, attempted)).rejects.toMatchObject({ kind: 'permanent' });
  expect(heldFor(gam, buy, 0).frequencyCaps).toHaveLength(1);

  await ads.server.updateBuy({ ...ads.call, undoing: true }, buy, attempted);
  const [reached, spared] = [heldFor(gam, buy, 0), heldFor(gam, buy, 1)];
  expect([reached.targeting.geoTargeting, reached.frequencyCaps, spared.targeting.geoTargeting]).toEqual([
    undefined,
    undefined,
    byHand,
  ]);
});

test('a creative that is taken off as the buy resumes never serves again', async () => {
  const paused = await ads.change(await ads.bookLive(), { paused: true });
  const packages = [{ ...paused.packages[0]!, paused: false, creatives: [await ads.upload()] }];
  await ads.server.updateBuy(ads.call, { ...paused, packages }, paused);
  expect(heldFor(gam, paused).serving).toBe(false);
  await ads.server.associateCreatives(ads.call, { ...paused, packages });
  expect(heldFor(gam, paused)).toMatchObject({
    serving: true,
    creatives: [packages[0]!.creatives[0]!.adServerId],
  });
});

test("a person's copy of a line item is not taken for a duplicate", async () => {
  const buy = await ads.bookLive();
  const original = gam.stored(lineItemId(buy));
  const name = gam.network.nextName('lineItems');
  gam.network.lineItems.push({
    ...structuredClone(original),
    name,
    displayName: `${original.displayName} (copy)`,
  });
  await ads.update(buy, {});
  expect(gam.network.lineItems.filter(({ archived }) => archived)).toEqual([]);
});

test('a pause is not held up by an edit that ad operations made and Ad Manager would not take back', async () => {
  const buy = await ads.bookLive();
  gam.stored(lineItemId(buy)).goal.units = '1000';
  gam.network.habits.availableUnits = 1000;
  await ads.change(buy, { paused: true });
  expect(heldFor(gam, buy).status).toBe('PAUSED');
});

test("a longer flat-rate flight costs less each day, and a sponsorship's cap follows its budget", async () => {
  const flat = await ads.change(await ads.book(buyOf([flatPkg()])), { endTime: noonIn(41) });
  expect(heldFor(gam, flat).rate).toMatchObject({ units: '200', nanos: 0 });
  const capped = await ads.change(
    await ads.bookLive({ settings: settings({ lineItemType: 'SPONSORSHIP' }) }),
    { goal: 9 },
  );
  expect(heldFor(gam, capped)).toMatchObject({ goal: { units: '100' }, secondaryGoals: [{ units: '9' }] });
});

test.each([true, false])(
  '[gam.pause] a buy pauses and resumes, even before it has started (starts by itself: %s)',
  async (autoActivates) => {
    gam.network.habits.autoActivates = autoActivates;
    let buy = await ads.bookLive({ paused: true });
    expect([heldFor(gam, buy).serving, (await statusOf(buy))?.state]).toEqual([false, 'paused']);
    for (const paused of [false, true, false]) {
      buy = await ads.change(buy, { paused });
      expect([heldFor(gam, buy).serving, (await statusOf(buy))?.state]).toEqual([
        !paused,
        paused ? 'paused' : 'live',
      ]);
    }
  },
);

test('more budget for a paused line item that had reached its goal does not restart it', async () => {
  const buy = await ads.bookLive();
  gam.deliver(lineItemId(buy), { day: '2030-01-01', impressions: 400_000, revenue: 5000 });
  await ads.change(await ads.change(buy, { paused: true }), { goal: 800_000 });
  expect(heldFor(gam, buy).status).toBe('PAUSED');
});

test('[gam.cancel] canceling frees the inventory and archives, and a change that failed later can be undone', async () => {
  const creatives = [await ads.upload()];
  const buy = await ads.book(buyOf([pkg({ creatives }), pkg({ creatives }), pkg()]));
  const partly = await ads.update(buy, {
    packages: buy.packages.with(0, { ...buy.packages[0]!, canceled: true }),
  });
  expect([heldFor(gam, buy, 0), heldFor(gam, buy, 1)]).toMatchObject([
    { archived: true, status: 'PAUSED_INVENTORY_RELEASED' },
    { serving: true },
  ]);

  const canceled = await ads.change(partly, { canceled: true }, { canceled: true });
  await ads.update(canceled, {});
  expect(gam.ordersOf(buy.id)).toEqual([]);
  expect((await ads.server.readStatus(ads.call, canceled)).map(({ state }) => state)).toEqual([
    'canceled',
    'canceled',
    'canceled',
  ]);

  await ads.update(canceled, buy);
  expect(gam.lineItemsOf(gam.ordersOf(buy.id)[0]).map(({ serving }) => serving)).toEqual([true, true, false]);
});

test.each([false, true])(
  'a package is added, and taken away again without its id (added as a draft: %s)',
  async (drafts) => {
    gam.network.habits.addedItemsAreDrafts = drafts;
    const buy = await ads.bookLive();
    const grown = await ads.update(buy, {
      packages: [...buy.packages, pkg({ creatives: buy.packages[0]!.creatives })],
    });
    expect(heldFor(gam, grown, 1).serving).toBe(true);
    await ads.server.updateBuy(ads.call, buy, grown);
    expect([heldFor(gam, grown, 0), heldFor(gam, grown, 1)]).toMatchObject([
      { serving: true },
      { archived: true },
    ]);
  },
);

test('[gam.edits-seen] what ad operations change is observed, and nothing else', async () => {
  const buy = await ads.bookLive();
  const [item, packageId] = [gam.stored(lineItemId(buy)), buy.packages[0]!.id];
  item.targetEndTime = new Date(Date.parse(buy.endTime) - 60_000).toISOString();
  expect(await statusOf(buy)).toEqual({ packageId, state: 'live' });
  Object.assign(item, { targetEndTime: noonIn(20), goal: { ...item.goal, units: '200000' } });
  item.held.paused = true;
  expect(await statusOf(buy)).toEqual({ packageId, state: 'paused', budget: usd(2500), endTime: noonIn(20) });
  item.archived = true;
  expect(await statusOf(buy)).toMatchObject({ state: 'canceled' });
  await expect(ads.change(buy, { goal: 5 })).rejects.toSatisfy(refused('INVALID_STATE', packageId));
  await expect(ads.change(buy, { creatives: [await ads.upload()] })).rejects.toThrow('removed');
  item.targetEndTime = noonIn(-2);
  expect(await statusOf(buy)).toMatchObject({ state: 'live' });
});

test('an order that cannot be seen is an error, and not a cancellation', async () => {
  const buy = await ads.book();
  await expect(statusOf({ ...buy, ids: { ...buy.ids, orderId: '404' } })).rejects.toThrow('NOT_FOUND');
});

test('[gam.imported] a buy that we did not book is managed by its ids, and keeps what the buyer did not change', async () => {
  const original = await ads.bookLive({ targeting: { geo_countries: ['US'], device_type: ['tablet'] } });
  const id = lineItemId(original);
  gam.network.orders[0].displayName = 'AdCP-PO1-Display';
  Object.assign(gam.stored(id), {
    displayName: 'Display',
    externalLineItemId: undefined,
    lineItemType: 'BULK',
    priority: 13,
  });
  const imported = pkg({ settings: settings({ adUnitIds: [], runOfNetwork: true }) });
  let buy = { ...buyOf([imported]), ids: { orderId: original.ids.orderId, packages: { [imported.id]: id } } };
  const { targeting } = gam.lineItem(id);

  buy = await ads.change(buy, { paused: true, goal: 800_000, budget: usd(10_000), endTime: noonIn(50) });
  expect(gam.lineItem(id)).toMatchObject({
    status: 'PAUSED',
    goal: { units: '800000' },
    targetEndTime: noonIn(50),
    priority: 13,
    targeting,
  });
  buy = await ads.change(buy, { paused: false, targeting: { geo_countries: ['DE'] } });
  expect(gam.lineItem(id)).toMatchObject({
    serving: true,
    targeting: { ...targeting, geoTargeting: { targetedGeos: [geo(2276)] } },
  });
  expect(await statusOf(buy)).toEqual({ packageId: imported.id, state: 'live' });

  gam.deliver(id, { day: '2030-01-01', impressions: 2000, revenue: 25 });
  const rows = await ads.server.readDelivery(ads.call, buy, { from: '2030-01-01', to: '2030-01-01' });
  expect(rows).toMatchObject([{ packageId: imported.id, impressions: 2000, spend: usd(25) }]);
  await ads.change(buy, { canceled: true }, { canceled: true });
  expect([gam.network.orders, gam.network.lineItems]).toMatchObject([
    [{ archived: true }],
    [{ archived: true }],
  ]);
});
