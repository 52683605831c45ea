import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { assertBookedOnce } from '../../../agent/adapters/suite/expectations.ts';
import { money, Trial } from '../../../index.ts';
import type { AdPackage, BookedBuy, Targeting } from '../../../index.ts';
import { startKevel } from './fake.ts';

// Kevel's dates have no Z. Read as local time here, they would be hours out.
process.env.TZ = 'Asia/Tokyo';

const kevel = await startKevel();
const { account, probe } = kevel;
afterAll(() => kevel.close());

let trial: Trial;
beforeEach(() => void (trial = new Trial(kevel.harness)));

const book = (changes: Partial<AdPackage> = {}) => trial.book(trial.buy(trial.package(changes)));
const flightOf = (buy: BookedBuy) => account.find('flight', Object.values(buy.ids.packages)[0]);
const placesOf = (buy: BookedBuy) =>
  flightOf(buy).GeoTargeting.map(
    (row: any) =>
      (row.IsExclude ? 'not ' : '') + [row.CountryCode, row.Region, row.MetroCode].filter(Boolean).join('/'),
  );
const dma = (...values: string[]) => [{ system: 'nielsen_dma' as const, values }];
const usd = (amount: number) => money(amount, 'USD');

describe('[adapters.kevel-terms] a flight', () => {
  test.for<[string, Partial<AdPackage>, object]>([
    [
      'CPM',
      { budget: usd(999.25) },
      {
        RateType: 2,
        Price: 12.5,
        GoalType: 1,
        Impressions: 79_940,
        CapType: 4,
        LifetimeCapAmount: 1000,
        LifetimeCapAmountDecimal: 999.25,
      },
    ],
    [
      'CPC',
      { pricingModel: 'cpc', rate: usd(2), goal: 2500 },
      { RateType: 3, Price: 2, GoalType: 3, Impressions: 2500 },
    ],
    [
      'flat rate',
      { pricingModel: 'flat_rate', rate: usd(5000), goal: undefined, settings: { sharePercent: 25 } },
      { RateType: 1, Price: 5000, GoalType: 2, Impressions: 25 },
    ],
    ['asap', { pacing: 'asap' }, { GoalType: 2, Impressions: 100, CapType: 4, LifetimeCapAmount: 5000 }],
    [
      'product',
      { settings: { siteIds: ['21'], zoneIds: ['32'], priorityId: '52', keywords: 'news' } },
      {
        PriorityId: 52,
        Keywords: 'news',
        SiteZoneTargeting: [
          { SiteId: 21, ZoneId: null },
          { SiteId: 21, ZoneId: 32 },
        ],
      },
    ],
    [
      'frequency cap',
      {
        targeting: {
          frequency_cap: { max_impressions: 3, per: 'devices', window: { interval: 2, unit: 'days' } },
        },
      },
      { IsFreqCap: true, FreqCap: 3, FreqCapDuration: 2, FreqCapType: 2 },
    ],
    [
      'cooldown',
      { targeting: { frequency_cap: { suppress: { interval: 120, unit: 'seconds' } } } },
      { FreqCap: 1, FreqCapDuration: 2, FreqCapType: 3 },
    ],
  ])('holds its %s terms, and shows no drift', async ([, changes, held]) => {
    const buy = await book(changes);
    expect(flightOf(buy)).toMatchObject(held);
    expect(await trial.server.readStatus(trial.call, buy)).toEqual([
      { packageId: buy.packages[0]!.id, state: 'live' },
    ]);
  });

  test('keeps what ad operations added to it, although a PUT clears what it omits', async () => {
    const buy = await book();
    const added = { Keywords: 'sailing', DailyCapAmount: 300, SomeNewField: 7 };
    Object.assign(flightOf(buy), added).GeoTargeting.push({
      CountryCode: 'GB',
      IsExclude: true,
      LocationId: 1,
    });
    account.find('campaign', buy.ids.orderId).CustomFieldsJson = '{"desk":"east"}';
    await trial.updateAll(buy, { paused: true });
    expect(flightOf(buy)).toMatchObject({ ...added, IsActive: false });
    expect(placesOf(buy)).toEqual(['not GB']);
    expect(account.find('campaign', buy.ids.orderId)).toMatchObject({
      CustomFieldsJson: '{"desk":"east"}',
      IsActive: false,
    });
  });

  test('loses its frequency cap when the package does', async () => {
    const buy = await book({ targeting: { frequency_cap: { suppress: { interval: 1, unit: 'hours' } } } });
    expect(flightOf(await trial.updateAll(buy, { targeting: {} }))).toMatchObject({
      IsFreqCap: false,
      FreqCap: null,
    });
  });
});

describe('[adapters.geo-by-name] geo targeting', () => {
  test.for<[Targeting, string[]]>([
    [{ geo_countries: ['US', 'CA'], geo_regions_exclude: ['US-NJ'] }, ['not US/NJ', 'US', 'CA']],
    [{ geo_countries: ['US'], geo_regions: ['US-NY'] }, ['US/NY']],
    [
      { geo_countries: ['US'], geo_metros: dma('803'), geo_metros_exclude: dma('504') },
      ['not US/504', 'US/803'],
    ],
    [{ geo_regions: ['US-NJ', 'US-CA'], geo_metros: dma('501') }, ['US/NJ/501']],
  ])('%j narrows and never widens', async ([targeting, places]) => {
    expect(placesOf(await book({ targeting }))).toEqual(places);
  });

  test('is replaced on a live flight with no moment of serving everywhere', async () => {
    const buy = await book({ targeting: { geo_countries: ['US'], geo_regions_exclude: ['US-NJ'] } });
    const seen = new Set<string>();
    kevel.faultFor = () => void seen.add(placesOf(buy).join());
    await trial.updateAll(buy, { targeting: { geo_countries: ['CA'] } });
    kevel.faultFor = undefined;
    expect([...seen]).toEqual(['not US/NJ,US', 'not US/NJ,US,CA', 'not US/NJ,CA', 'CA']);
  });
});

test.for<[Partial<AdPackage>, RegExp]>([
  [{ targeting: { geo_countries: ['ZZ'] } }, /ZZ in geo_countries/],
  [{ targeting: { geo_regions_exclude: ['US-XX'] } }, /US-XX in geo_regions_exclude/],
  [{ targeting: { geo_metros: dma('999') } }, /999 in geo_metros/],
  [
    { targeting: { geo_countries: ['CA'], geo_regions: ['US-NY'] } },
    /US-NY in geo_regions is outside geo_countries/,
  ],
  [
    { targeting: { geo_regions: ['US-CA'], geo_metros: dma('501') } },
    /501 in geo_metros is outside geo_regions/,
  ],
  [{ targeting: { frequency_cap: { max_impressions: 1, per: 'households' } } }, /households/],
  [{ pacing: 'front_loaded' }, /front_loaded/],
  [{ goal: 2 ** 31 }, /2147483648/],
  [{ settings: { zoneIds: ['404'] } }, /zone 404/],
])(
  '[adapters.geo-by-name] [adapters.refuse-before-writing] %j is refused by name',
  async ([changes, message]) => {
    const writes = probe.writes();
    await expect(trial.book(trial.buy(trial.package(), trial.package(changes)))).rejects.toMatchObject({
      kind: 'permanent',
      message: expect.stringMatching(message),
    });
    expect(probe.writes()).toBe(writes);
  },
);

test('[adapters.refuse-before-writing] another currency, an unknown size and an ignored frequency cap are refused', async () => {
  await expect(trial.book({ ...trial.buy(trial.package()), currency: 'EUR' })).rejects.toThrow(
    /USD, not EUR/,
  );
  await expect(trial.upload(trial.creative({ width: 123 }))).rejects.toThrow(/123x250/);
  await using other = await startKevel();
  other.account.frequencyCapsEnabled = false;
  trial = new Trial(other.harness);
  await expect(
    book({ targeting: { frequency_cap: { suppress: { interval: 1, unit: 'days' } } } }),
  ).rejects.toThrow(/not enabled/);
});

test.for([/campaign$/, /flight$/, /\d\/creative$/])(
  '[adapters.late-duplicate] a POST to %s that lands after its retry looked is removed',
  async (path) => {
    const buy = trial.buy(trial.package({ creatives: [await trial.upload()] }));
    const isCreate = (request: any) => request.method === 'POST' && path.test(request.path);
    kevel.failOnce('applyLate', isCreate);
    await expect(trial.book(buy)).rejects.toMatchObject({ kind: 'retry' });
    kevel.faultFor = (request) => void (isCreate(request) && kevel.applyLateRequests());
    const booked = await trial.book(buy);
    kevel.faultFor = undefined;
    expect(kevel.requests.findLast(({ fault }) => fault)?.status).toBe(200);
    await assertBookedOnce(trial, booked);
  },
);

describe('[adapters.creatives] a creative', () => {
  test('with trackers becomes a tag that holds them as text', async () => {
    const tracked = trial.creative({
      name: '"><script>',
      impressionTrackers: ['https://t.example/i?a=1&b="2"'],
    });
    const { Url, IsHTMLJS, ScriptBody } = account.find('creative', (await trial.upload(tracked)).adServerId);
    expect([Url, IsHTMLJS]).toEqual([tracked.clickUrl, true]);
    expect(ScriptBody).toContain(
      `<a href="{{url}}" target="_blank" rel="noopener sponsored"><img src="${tracked.mediaUrl}"`,
    );
    expect(ScriptBody).toContain('<img src="https://t.example/i?a=1&#38;b=&#34;2&#34;"');
    expect(ScriptBody).not.toContain('<script');
  });

  test('rotates by its weight', async () => {
    const [a, b, c] = [await trial.upload(), await trial.upload(), await trial.upload()];
    const buy = await book({
      creatives: [
        { ...a, weight: 20 },
        { ...b, weight: 10 },
        { ...c, weight: 0 },
      ],
    });
    const ads = () => account.all('ad', ({ FlightId }) => FlightId === flightOf(buy).Id);
    expect(ads()).toMatchObject([
      { DistributionType: 2, Percentage: 67 },
      { DistributionType: 2, Percentage: 33 },
    ]);
    await trial.updateAll(buy, { creatives: [a, b] });
    expect(ads()).toMatchObject([{ DistributionType: 1 }, { DistributionType: 1 }]);
  });
});

test.for<[object, object]>([
  [{ Impressions: 200_000 }, { budget: usd(2500) }],
  [{ LifetimeCapAmount: 1200 }, { budget: usd(1200) }],
  [
    { Impressions: 800_000, LifetimeCapAmount: 10_000, LifetimeCapAmountDecimal: 10_000 },
    { budget: usd(10_000) },
  ],
  [{ LifetimeCapAmountDecimal: 4999.9995 }, {}],
  [{ EndDateISO: '2031-05-06T07:08:09.0000000' }, { endTime: '2031-05-06T07:08:09.000Z' }],
  [{ IsActive: false, IsArchived: true }, { state: 'paused' }],
  [{ IsArchived: true }, { state: 'paused' }],
  [{ IsDeleted: true }, { state: 'canceled' }],
])('[adapters.edits-are-seen] the edit %j on Kevel is seen as %j', async ([edit, seen]) => {
  const buy = await book();
  Object.assign(flightOf(buy), edit);
  expect(await trial.server.readStatus(trial.call, buy)).toEqual([
    { packageId: buy.packages[0]!.id, state: 'live', ...seen },
  ]);
});

test('[adapters.missing-on-ad-server] a deleted flight, or one of a dry run, can be canceled but not changed', async () => {
  const deleted = await book();
  flightOf(deleted).IsDeleted = true;
  trial.call.dryRun = true;
  const dry = await book();
  trial.call.dryRun = false;
  await expect(trial.updateAll(deleted, { paused: true })).rejects.toThrow(/deleted there/);
  await expect(trial.updateAll(dry, { paused: true })).rejects.toThrow(/dry run/);
  for (const buy of [deleted, dry])
    expect((await trial.updateAll(buy, { canceled: true })).ids).toEqual(buy.ids);
});

test("[adapters.delivery-days] a report follows the tenant's days, and is split when too large", async () => {
  const buy = await book();
  const flightId = flightOf(buy).Id;
  for (const day of [-4, -2, -1])
    account.delivery.push({
      flightId,
      at: Date.parse(trial.midnight(day)) - 1,
      impressions: 100,
      clicks: 2,
      revenue: 1.25,
    });
  account.longestReportDays = 3;
  const rows = await trial.server.readDelivery(trial.call, buy, { from: trial.day(-5), to: trial.day(0) });
  const counts = { packageId: buy.packages[0]!.id, impressions: 100, clicks: 2, spend: usd(1.25) };
  expect(rows).toEqual([-5, -3, -2].map((day) => ({ ...counts, day: trial.day(day) })));
  expect(await trial.server.readSnapshots!(trial.call, buy)).toEqual([
    { ...counts, impressions: 300, clicks: 6, spend: usd(3.75) },
  ]);
});

test('[adapters.advertiser] an advertiser with no id is created once, and never taken for a namesake', async () => {
  trial.call.advertiser = { id: 'newcomer', name: 'Acme Outdoor' };
  const buys = await Promise.all([book(), book()]);
  const [first, second] = buys.map(({ ids }) => account.find('campaign', ids.orderId).AdvertiserId);
  expect(second).toBe(first);
  expect(account.find('advertiser', first).Title).toBe('Acme Outdoor [harbor-news/newcomer]');
  trial.call.advertiser.adServerId = '11';
  expect(account.find('campaign', (await book()).ids.orderId).AdvertiserId).toBe(11);
});

test('[adapters.connection-check] the connection check names a wrong key or priority, and never the key', async () => {
  const check = (changes: object) => {
    const { server, call } = new Trial({ ...kevel.harness, ...changes });
    return server.checkConnection!(call);
  };
  await expect(check({ secrets: { 'kevel/apiKey': 'wrong-key\n' } })).rejects.toThrow(
    /credentials.*Invalid API key \[secret\]$/,
  );
  await expect(check({ connection: { ...kevel.harness.connection, priorityId: '9' } })).rejects.toThrow(
    'Kevel has no priority 9.',
  );
});

test('[adapters.rate-limit] a booking gets through an account that throttles', async () => {
  await using slow = await startKevel({ requestsPerSecond: 8 });
  trial = new Trial({ ...slow.harness, connection: { ...slow.harness.connection, requestsPerSecond: 8 } });
  expect(slow.probe.holdings((await book()).id).lines).toHaveLength(1);
});

test('[adapters.missing-on-ad-server] an imported buy whose flights cannot be told apart is stopped by its campaign', async () => {
  const { ids, ...booked } = await trial.book(trial.buy(trial.package(), trial.package()));
  probe.disown(booked.id);
  const buy = { ...booked, ids: { orderId: ids.orderId, packages: {} } };
  await expect(trial.updateAll(buy, { goal: 1 })).rejects.toThrow(/is not known/);
  const today = { from: trial.day(0), to: trial.day(0) };
  await expect(trial.server.readDelivery(trial.call, buy, today)).rejects.toThrow(/is not known/);
  const paused = await trial.updateAll(buy, { paused: true });
  expect(account.find('campaign', ids.orderId)).toMatchObject({ IsActive: false, IsArchived: false });
  await trial.updateAll(paused, { canceled: true });
  expect(account.find('campaign', ids.orderId).IsArchived).toBe(true);
  expect(account.all('flight', ({ CampaignId }) => CampaignId === Number(ids.orderId))).toHaveLength(2);
});

test("[adapters.missing-on-ad-server] an imported buy's only flight is found under any name, and is not given to a new package", async () => {
  const { ids, ...booked } = await book();
  probe.disown(booked.id);
  const buy = { ...booked, ids: { orderId: ids.orderId, packages: {} } };
  const added = trial.package();
  expect(
    await trial.server.updateBuy(trial.call, { ...buy, packages: [...buy.packages, added] }, buy),
  ).toEqual({
    orderId: ids.orderId,
    packages: { ...ids.packages, [added.id]: String(account.all('flight').at(-1)!.Id) },
  });
  expect(account.all('flight', ({ CampaignId }) => CampaignId === Number(ids.orderId))).toHaveLength(2);
});
