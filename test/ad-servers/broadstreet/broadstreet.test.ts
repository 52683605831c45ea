import { afterAll, beforeEach, expect, test } from 'vitest';
import { assertBookedOnce } from '../../../agent/adapters/suite/expectations.ts';
import { money, sum, Trial } from '../../../index.ts';
import type { AdPackage, BookedBuy } from '../../../index.ts';
import { startBroadstreet } from './fake.ts';

const broadstreet = await startBroadstreet();
const { network, probe } = broadstreet;
afterAll(() => broadstreet.close());

let trial: Trial;
beforeEach(() => {
  trial = new Trial(broadstreet.harness);
  network.answersAsDocumented = true;
});

const book = (changes: Partial<AdPackage> = {}) => trial.book(trial.buy(trial.package(changes)));
const idOf = (buy: BookedBuy) => Object.values(buy.ids.packages)[0]!;
const campaignOf = (buy: BookedBuy) => network.campaign(idOf(buy));
const statusOf = async (buy: BookedBuy) => (await trial.server.readStatus(trial.call, buy))[0];
const usd = (amount: number) => money(amount, 'USD');
const FLAT = { pricingModel: 'flat_rate', rate: usd(1000), budget: usd(1000), goal: undefined } as const;

test("[adapters.broadstreet-terms] a budget becomes a cap, on the network's clock, with a placement in each zone", async () => {
  const creative = await trial.upload();
  const buy = await book({
    creatives: [creative],
    pacing: 'asap',
    startTime: '2031-03-01T05:00:00Z',
    endTime: '2031-03-10T04:00:00Z',
  });
  expect(campaignOf(buy)).toMatchObject({
    start_date: '2031-03-01T00:00:00-05:00',
    end_date: '2031-03-09T23:59:59-04:00',
    max_impression_count: 400_000,
    impression_max_type: 'cap',
    pacing_type: 'asap',
    weight: 1.5,
  });
  expect(network.placementsOf(idOf(buy)).map(({ zone_id }) => zone_id)).toEqual([31, 32]);
  expect(network.advertisements.at(-1)).toMatchObject({
    type: 'static',
    active_url: creative.mediaUrl,
    destination: creative.clickUrl,
  });
  expect(campaignOf(await trial.updateAll(buy, { canceled: true }))).toMatchObject({
    paused: true,
    archived: true,
    weight: 1.5,
  });
});

test('[adapters.broadstreet-terms] a flat rate is a sponsorship, whose days add up to its price', async () => {
  const buy = await book({ ...FLAT, startTime: trial.midnight(-4), endTime: trial.midnight(-1) });
  expect(campaignOf(buy)).toMatchObject({ weight: 127 });
  expect(campaignOf(buy)).not.toHaveProperty('max_impression_count');
  for (const day of [-4, -3, -2]) probe.deliver(idOf(buy), trial.day(day), 10);
  const rows = await trial.server.readDelivery(trial.call, buy, { from: trial.day(-9), to: trial.day(0) });
  expect(rows).toHaveLength(3);
  expect(
    sum(
      rows.map(({ spend }) => spend),
      'USD',
    ),
  ).toEqual(usd(1000));
});

test('[adapters.refuse-before-writing] what Broadstreet cannot do is refused by name', async () => {
  const [a, b] = [await trial.upload(), await trial.upload()];
  const writes = probe.writes();
  await expect(book({ targeting: { geo_countries: ['US'] } })).rejects.toThrow(/geo_countries/);
  await expect(book({ pacing: 'front_loaded' })).rejects.toThrow(/front_loaded/);
  await expect(book({ goal: 0 })).rejects.toThrow(/one impression/);
  await expect(book({ creatives: [a, { ...b, weight: 10 }] })).rejects.toThrow(/weights/);
  await expect(trial.upload(trial.creative({ clickUrl: undefined }))).rejects.toThrow(/landing page/);
  expect(probe.writes()).toBe(writes);
});

test("[adapters.delivery-days] a network in another zone is found out, and once named reports in the tenant's days", async () => {
  await using pacific = await startBroadstreet({ timeZone: 'America/Los_Angeles' });
  trial = new Trial(pacific.harness);
  await expect(book()).rejects.toThrow(/timeZone/);
  trial = new Trial({
    ...pacific.harness,
    connection: { ...pacific.harness.connection, timeZone: 'America/Los_Angeles' },
  });
  const buy = await book();
  await assertBookedOnce(trial, buy);
  const midnight = Date.parse(trial.midnight(-2));
  for (const [hours, view_count] of [
    [-1, 1],
    [0, 10],
    [23, 100],
    [24, 1000],
  ] as const)
    pacific.network.records.push({
      campaign_id: Number(idOf(buy)),
      at: hours < 23 ? midnight + hours * 3.6e6 : Date.parse(trial.midnight(-1)) + (hours - 24) * 3.6e6,
      view_count,
      click_count: 1,
    });
  expect(
    await trial.server.readDelivery(trial.call, buy, { from: trial.day(-2), to: trial.day(-2) }),
  ).toMatchObject([{ day: trial.day(-2), impressions: 110, clicks: 2, spend: usd(1.375) }]);
});

test.for([true, false])(
  '[adapters.edits-are-seen] edits are seen when Broadstreet answers as documented: %s',
  async (documented) => {
    network.answersAsDocumented = documented;
    const buy = await trial.bookServing();
    await assertBookedOnce(trial, await trial.updateAll(buy, {}));
    Object.assign(campaignOf(buy), {
      archived: true,
      max_impression_count: 8000,
      end_date: '2031-01-31T23:59:59-05:00',
    });
    expect(await statusOf(buy)).toMatchObject({
      state: 'live',
      budget: usd(100),
      endTime: '2031-02-01T05:00:00.000Z',
    });
    campaignOf(buy).paused = true;
    expect(await statusOf(buy)).toMatchObject({ state: 'canceled' });
  },
);

test('[adapters.edits-are-seen] a campaign that has reached its cap, or not begun, is not taken for a paused one', async () => {
  const full = await trial.bookServing();
  probe.deliver(idOf(full), trial.day(-1), 400_000);
  const later = await book({ creatives: [await trial.upload()], startTime: trial.midnight(3) });
  expect([await statusOf(full), await statusOf(later)]).toMatchObject([{ state: 'live' }, { state: 'live' }]);
});

test('[adapters.late-duplicate] a campaign that lands after its retry looked is removed', async () => {
  const buy = trial.buy(trial.package({ creatives: [await trial.upload()] }));
  const isCreate = ({ method, path }: any) => method === 'POST' && path.endsWith('/campaigns');
  broadstreet.failOnce('applyLate', isCreate);
  await expect(trial.book(buy)).rejects.toMatchObject({ kind: 'retry' });
  broadstreet.faultFor = (request) => {
    if (isCreate(request)) void broadstreet.applyLateRequests();
  };
  await assertBookedOnce(trial, await trial.book(buy));
  broadstreet.faultFor = undefined;
  expect(trial.logs.map(({ message }) => message)).toContain('duplicate_removed');
});

test('[adapters.missing-on-ad-server] an imported package with no id is not booked a second time', async () => {
  const buy = await book();
  probe.disown(buy.id);
  await expect(
    trial.updateAll({ ...buy, ids: { orderId: '5', packages: {} } }, { paused: true }),
  ).rejects.toThrow(/is not known/);
  expect(probe.holdings(buy.id).lines).toEqual([]);
});

test('[adapters.rate-limit] three reports all arrive, at two in five seconds', async () => {
  await using limited = await startBroadstreet({ limitReports: true });
  trial = new Trial(limited.harness);
  const buy = await trial.book(trial.buy(trial.package(), trial.package(), trial.package()));
  for (const id of Object.values(buy.ids.packages)) limited.probe.deliver(id, trial.day(-1), 5);
  expect(
    await trial.server.readDelivery(trial.call, buy, { from: trial.day(-1), to: trial.day(-1) }),
  ).toHaveLength(3);
});

test('[adapters.connection-check] the connection check names a wrong token or network, and never the token', async () => {
  const check = async (changes: object, settings: object = {}) => {
    const { server, call } = new Trial({
      ...broadstreet.harness,
      connection: { ...broadstreet.harness.connection, ...settings },
      ...changes,
    });
    return server.checkConnection!(call);
  };
  await expect(check({ secrets: { 'broadstreet/token': 'wrong/token' } })).rejects.toThrow(
    /credentials.*Bad token \[secret\]$/,
  );
  await expect(check({}, { networkId: '9' })).rejects.toThrow(/network 9/);
  await expect(check({}, { timeZone: 'Mars/Olympus' })).rejects.toThrow(/IANA time zone/);
});
