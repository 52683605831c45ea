import { expect, onTestFinished, test, vi } from 'vitest';
import { AdapterError } from '../../agent/model/ad-server/errors.ts';
import { decide, finished, readBack, update, updatePackage, waiting } from '../buys/buying.ts';
import { only } from '../buys/recording-adapter.ts';
import { adminAt } from '../support/admin.ts';
import { audited } from '../support/audit.ts';
import { banner, SANDBOX_ACCOUNT } from '../support/buyer.ts';
import { startReceiver } from '../support/receiver.ts';
import { testConfig } from '../support/tenant.ts';
import {
  book,
  DAILY,
  day,
  flight,
  guaranteed,
  left,
  MANUAL,
  midnight,
  orderOf,
  packageOf,
  race,
  refused,
  startSeller,
  UNAVAILABLE,
} from './selling.ts';

function moveClockTo(number: number) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.parse(midnight(number)) + 60_000, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
}

test('[avails.daily] a daily capacity is sold to the last impression, and a refusal says what is left', async () => {
  await using seller = await startSeller();
  await book(seller, 'daily', 700);
  expect(await refused(seller.rival, 'daily', 300.01)).toMatchObject({
    ...UNAVAILABLE,
    field: 'packages[0]',
    message: expect.stringContaining('30000 impressions left'),
    details: { available_impressions: 30_000, requested_impressions: 30_001 },
  });
  // Days 11 to 15 are empty, but an even flight is bound by its fullest day.
  expect(await left(seller.rival, 'daily', flight(6, 15))).toBe(30_000);
  await book(seller.rival, 'daily', 300);
  await book(seller.rival, 'daily', 500, flight(11, 15));
  expect(await left(seller, 'daily')).toBe(0);
  expect(seller.adServer.orders.size).toBe(3);
});

test('[avails.pool] products share a monthly pool, of which only guaranteed packages take', async () => {
  await using seller = await startSeller();
  await book(seller, 'remnant', 5000);
  const both = { packages: [packageOf('left', 600), packageOf('right', 600)] };
  expect(await refused(seller, 'left', 0, both)).toMatchObject({
    details: { available_impressions: 40_000 },
  });
  await book(seller, 'left', 600);
  expect(await left(seller.rival, 'right', flight(20, 21))).toBe(40_000);
  // Half of this flight is in the month before.
  expect(await left(seller.rival, 'right', flight(-4, 5))).toBe(80_000);
  await book(seller.rival, 'right', 400, flight(20, 21));
  expect((await book(seller, 'remnant', 5000)).status).toBe('completed');
});

test('[avails.flat-rate] a flat rate takes the whole of its days, however many', async () => {
  await using seller = await startSeller();
  await book(seller, 'daily', 1000, { end_time: '9999-12-31T00:00:00Z' }, { pricing_option_id: 'flat' });
  expect(await left(seller.rival, 'daily', flight(400, 401))).toBe(0);
  expect(await left(seller.rival, 'daily', flight(-1, 0))).toBe(20_000);
});

test('[avails.race] two replicas that race sell a pool once, and never wait on each other for ever', async () => {
  await using seller = await startSeller();
  await using replica = await startSeller({}, { database: seller.database });
  const packages = [packageOf('left', 300), packageOf('daily', 100), packageOf('right', 10)];
  const buyers = [seller, replica.rival, replica, seller.rival];
  const calls = Array.from({ length: 24 }, (_, index) =>
    book(buyers[index % 4]!, 'left', 0, { packages: index % 3 ? packages : packages.toReversed() }),
  );
  expect(await race(calls)).toEqual({ booked: 3, codes: [UNAVAILABLE.code] });
  expect(seller.adServer.orders.size + replica.adServer.orders.size).toBe(3);
});

test('[avails.retry] a retry of the booking that took the last impressions is replayed', async () => {
  await using seller = await startSeller();
  const request = orderOf('daily', 1000);
  const answers = await Promise.all([1, 2, 3].map(() => seller.call('create_media_buy', request)));
  expect(new Set(answers.map(({ media_buy_id }) => media_buy_id)).size).toBe(1);
});

test('[avails.edits] a raise, a lower bid and new dates are judged, and a cut or a cancel gives back', async () => {
  await using seller = await startSeller();
  await book(seller.rival, 'daily', 500);
  await book(seller.rival, 'daily', 1000, flight(11, 20));
  const buy = await book(seller, 'daily', 400, {}, { pricing_option_id: 'bid', bid_price: 10 });
  for (const more of [
    updatePackage(buy, { budget: 501 }),
    updatePackage(buy, { bid_price: 7 }),
    update(buy, { end_time: midnight(12) }),
    update(buy, flight(1, 5)),
    update(buy, { new_packages: [packageOf('daily', 101)] }),
  ])
    expect(await seller.refusal('update_media_buy', more)).toMatchObject(UNAVAILABLE);
  await seller.call('update_media_buy', updatePackage(buy, { bid_price: 8 }));
  await seller.call('update_media_buy', update(buy, { paused: true }));
  expect(await left(seller.rival, 'daily')).toBe(0);
  await seller.call('update_media_buy', updatePackage(buy, { budget: 160 }));
  expect(await left(seller.rival, 'daily')).toBe(30_000);
  await seller.call('update_media_buy', update(buy, { canceled: true }));
  expect(await left(seller.rival, 'daily')).toBe(50_000);
});

test('[avails.mid-flight] a change in flight has only the days that are left, and is judged on what was delivered', async () => {
  await using seller = await startSeller();
  const buy = await book(
    seller,
    'daily',
    500,
    {},
    { pricing_option_id: 'bid', bid_price: 10, creatives: [banner()] },
  );
  moveClockTo(9);
  const packageId = buy.packages[0].package_id;
  const spend = { amount: '400', currency: 'USD' };
  seller.adServer.reported.rows = [{ packageId, day: day(8), impressions: 40_000, spend }];
  // 40,000 are behind it, and two days of 10,000 ahead.
  expect(await seller.refusal('update_media_buy', updatePackage(buy, { budget: 601 }))).toMatchObject({
    details: { available_impressions: 60_000 },
  });
  expect(await seller.refusal('update_media_buy', updatePackage(buy, { bid_price: 4 }))).toMatchObject(
    UNAVAILABLE,
  );
  await seller.call('update_media_buy', updatePackage(buy, { bid_price: 5 }));
  expect(seller.adServer.orders.get(buy.media_buy_id)?.packages).toMatchObject([{ goal: 60_000 }]);
  expect(await left(seller.rival, 'daily', flight(10, 10))).toBe(0);
});

test('[avails.delivered] a cancel does not give back what was delivered ahead of the plan', async () => {
  await using seller = await startSeller();
  const buy = await book(seller, 'left', 600, flight(1, 20), { creatives: [banner()] });
  moveClockTo(5);
  const spend = { amount: '550', currency: 'USD' };
  seller.adServer.reported.rows = [
    { packageId: buy.packages[0].package_id, day: day(3), impressions: 55_000, spend },
  ];
  await seller.call('get_media_buy_delivery', { media_buy_ids: [buy.media_buy_id] });
  await seller.call('update_media_buy', update(buy, { canceled: true }));
  expect(await left(seller.rival, 'right', flight(10, 20))).toBe(45_000);
});

test('[avails.delivered] a buy that is behind takes the days on which it must catch up', async () => {
  await using seller = await startSeller({
    products: [guaranteed('daily', { ...DAILY, reporting: { delayMinutes: 0 } })],
  });
  const buy = await book(seller, 'daily', 400, {}, { creatives: [banner()] });
  moveClockTo(6);
  await seller.call('get_media_buy_delivery', { media_buy_ids: [buy.media_buy_id] });
  // None of its 40,000 has come, and five days are left.
  expect(await left(seller.rival, 'daily', flight(10, 10))).toBeCloseTo(2000, -2);
});

test('[avails.waiting] [avails.mid-flight] a waiting raise at a higher bid holds all that it may come to', async () => {
  await using seller = await startSeller({ limits: [{ currency: 'USD', reviewAbove: 600 }] });
  const buy = await book(seller, 'left', 500, flight(1, 10), {
    pricing_option_id: 'bid',
    bid_price: 10,
    creatives: [banner()],
  });
  moveClockTo(9);
  const spend = { amount: '500', currency: 'USD' };
  seller.adServer.reported.rows = [
    { packageId: buy.packages[0].package_id, day: day(8), impressions: 50_000, spend },
  ];
  const task = await seller.call('update_media_buy', updatePackage(buy, { budget: 1000, bid_price: 20 }));
  expect(task.status).toBe('submitted');
  // 50,000 were delivered, and the other 500 USD buy 25,000.
  expect(await left(seller.rival, 'right', flight(20, 21))).toBe(25_000);
});

test('[avails.waiting] a request holds while it waits for approval, and gives back when rejected or withdrawn', async () => {
  await using seller = await startSeller(MANUAL);
  await book(seller, 'daily', 800);
  expect(await left(seller.rival, 'daily')).toBe(20_000);
  await decide(seller, 'reject', { reason: 'No' });
  const task = await book(seller, 'daily', 400);
  await decide(seller, 'approve');
  const { result: buy } = await finished(seller, task);
  await seller.call('update_media_buy', updatePackage(buy, { budget: 1000 }));
  expect(await left(seller.rival, 'daily')).toBe(0);
  await seller.call('update_media_buy', updatePackage(buy, { budget: 300 }));
  expect(await left(seller.rival, 'daily')).toBe(70_000);
});

test('[avails.waiting] a hand-off holds until it is turned down, and a booking that fails holds nothing', async () => {
  await using seller = await startSeller();
  seller.adServer.before.createBuy = only(1, () => ({
    handOff: { title: 'Enter it', instructions: 'By hand.' },
  }));
  const task = await book(seller, 'daily', 800);
  expect(await left(seller.rival, 'daily')).toBe(20_000);
  await decide(seller, 'reject', { reason: 'No' });
  await finished(seller, task);
  seller.adServer.before.createBuy = only(1, () => {
    throw new AdapterError('permanent', 'No such site.');
  });
  expect(await refused(seller, 'daily', 800)).toMatchObject({ message: 'No such site.' });
  expect(await left(seller.rival, 'daily')).toBe(100_000);
});

test('[avails.declared-later] what a replica that knows no capacity books, cancels and asks counts, and can always be reduced', async () => {
  const unlimited = { products: [guaranteed('daily')], limits: [{ currency: 'USD', reviewAbove: 2500 }] };
  await using old = await startSeller(unlimited);
  const [first, second] = [await book(old, 'daily', 2000), await book(old, 'daily', 900, flight(11, 20))];
  const task = await book(old, 'daily', 3000, flight(21, 30));
  await old.call('update_media_buy', update(second, { canceled: true }));
  await old.stop();
  await using seller = await startSeller({}, { database: old.database, adapter: old.adServer.adapter });
  expect(await left(seller.rival, 'daily')).toBe(0);
  expect(await left(seller.rival, 'daily', flight(11, 20))).toBe(100_000);
  expect(await left(seller.rival, 'daily', flight(21, 30))).toBe(0);
  await seller.call('update_media_buy', updatePackage(first, { budget: 1800 }));
  await seller.call('update_media_buy', { ...updatePackage(first, { budget: 900 }), ...flight(1, 5) });
  await seller.call('update_media_buy', update(first, { paused: true }));
  const { warnings } = await decide(seller, 'approve');
  expect(warnings).toEqual([expect.stringContaining('100000 impressions left')]);
  expect(await finished(seller, task)).toMatchObject({ status: 'failed', error: UNAVAILABLE });
});

test('[avails.first-come] of two waiting requests that no longer both fit, the earlier books', async () => {
  await using old = await startSeller({ ...MANUAL, products: [guaranteed('daily')] });
  const first = await book(old, 'daily', 600);
  const { id } = await waiting(old);
  const second = await book(old.rival, 'daily', 600);
  await old.stop();
  await using seller = await startSeller(MANUAL, { database: old.database });
  await adminAt(seller.url).call(`POST /approvals/${id}/approve`, {});
  expect((await finished(seller, first)).status).toBe('completed');
  await decide(seller, 'approve');
  expect((await finished(seller.rival, second)).error).toMatchObject(UNAVAILABLE);
});

test('[avails.time-zone] what is sold is counted once in the days of a new zone', async () => {
  await using old = await startSeller();
  await book(old, 'daily', 1000);
  await using seller = await startSeller({ timeZone: 'Asia/Tokyo' }, { database: old.database });
  const tokyo = (number: number) => ({
    start_time: midnight(number).replace('Z', '+09:00'),
    end_time: midnight(number + 1).replace('Z', '+09:00'),
  });
  const found = [];
  for (const number of [1, 5, 11, 12]) found.push(await left(seller.rival, 'daily', tokyo(number)));
  expect(found).toEqual([3750, 0, 6250, 10_000]);
});

test('[avails.not-real] a sandbox, and a dry run that is over, take nothing', async () => {
  await using rehearsal = await startSeller({}, { adapterConfig: { mock: {}, dryRun: true } });
  await book(rehearsal, 'daily', 1000);
  await rehearsal.stop();
  await using seller = await startSeller({}, { database: rehearsal.database });
  await book(seller, 'daily', 5000, { account: SANDBOX_ACCOUNT });
  expect(await left(seller.rival, 'daily')).toBe(100_000);
});

test("[avails.console] a console product's capacity binds every replica at once, and must name a pool that exists", async () => {
  await using seller = await startSeller();
  await using replica = await startSeller({}, { database: seller.database });
  const admin = adminAt(seller.url);
  const { revision } = await admin.call('POST /products', { spec: guaranteed('extra') });
  const buy = await book(replica, 'extra', 700);
  await admin.call('PUT /products/extra', {
    spec: guaranteed('extra', { capacity: { pool: 'front' } }),
    revision,
  });
  expect(await left(replica.rival, 'left')).toBe(30_000);
  expect(await replica.refusal('update_media_buy', updatePackage(buy, { budget: 1001 }))).toMatchObject(
    UNAVAILABLE,
  );
  for (const capacity of [{ pool: 'none' }, { impressions: 5 }, { ...DAILY.capacity, pool: 'front' }, {}]) {
    const spec = guaranteed('bad', { capacity });
    expect(JSON.stringify(await admin.refusal('POST /products', { spec }))).toContain('capacity');
    expect(() => testConfig({ tenant: { products: [spec] } })).toThrow('capacity');
  }
});

test('[avails.drift] an edit on the ad server that oversells is adopted, and staff are warned', async () => {
  await using seller = await startSeller({}, { adapterConfig: { mock: {}, sync: { driftSeconds: 1 } } });
  const buy = await book(seller, 'daily', 500);
  seller.adServer.reported.edits = [
    { packageId: buy.packages[0].package_id, state: 'live', budget: { amount: '1500', currency: 'USD' } },
  ];
  expect(await audited(seller, 'avails.warning')).toMatchObject([
    { details: { mediaBuyId: buy.media_buy_id, summary: expect.stringMatching(/past a limit.*150000/) } },
  ]);
  expect((await readBack(seller, buy)).total_budget).toBe(1500);
  expect(await left(seller.rival, 'daily')).toBe(0);
});

test('[avails.estimate] the warning names the fullest thirty days', async () => {
  await using seller = await startSeller(MANUAL);
  await book(seller, 'estimated', 25_000);
  expect((await decide(seller, 'approve')).warnings).toEqual([expect.stringMatching(/^2500000 impressions/)]);
});

test('[avails.estimate] passing monthlyImpressions books, and warns on the approval, in the trail and in Slack', async () => {
  using slack = await startReceiver();
  await using seller = await startSeller(
    {
      limits: [{ currency: 'USD', reviewAbove: 600 }],
      notifications: { slack: { webhookUrlSecretRef: { name: 'slack', key: 'url' } } },
    },
    { secrets: { 'slack/url': slack.url } },
  );
  await book(seller, 'estimated', 500, flight(-9, 0));
  const task = await book(seller, 'estimated', 700);
  const passes = expect.stringMatching(/120000 impressions.*estimate of 100000/);
  expect((await decide(seller, 'approve')).warnings).toEqual([passes]);
  const { result: buy } = await finished(seller, task);
  expect(await audited(seller, 'avails.warning')).toContainEqual(
    expect.objectContaining({
      details: expect.objectContaining({ mediaBuyId: buy.media_buy_id, summary: passes }),
    }),
  );
  await vi.waitFor(() => expect(slack.received.map(({ json }) => json.text)).toContainEqual(passes), 30_000);
});
