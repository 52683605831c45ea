import { expect, test } from 'vitest';
import { AD_UNIT, COMPANY, N, PLACEMENT } from './fake/index.ts';
import {
  ads,
  buyOf,
  connect,
  flatPkg,
  gam,
  heldFor,
  noonIn,
  pkg,
  refused,
  settings,
  setUpEachTest,
  usd,
  videoPkg,
} from './support.ts';

setUpEachTest();

test('[gam.booking] a buy becomes an approved order whose line items reserve inventory and do not serve yet', async () => {
  const product = settings({
    placementIds: [PLACEMENT],
    excludedAdUnitIds: ['21700000003'],
    includeDescendants: false,
    priority: 6,
    labelIds: ['5'],
  });
  const buy = await connect(gam, { teamIds: ['3'] }).book(
    buyOf([pkg({ settings: product, pacing: 'asap' })], { poNumber: 'PO-7' }),
  );
  expect(gam.network.orders).toMatchObject([
    {
      name: `${N}/orders/${buy.ids.orderId}`,
      displayName: `Bergsport bergsport.example PO-7 [${buy.id}]`,
      advertiser: `${N}/companies/${COMPANY}`,
      trafficker: `${N}/users/77`,
      appliedTeams: [`${N}/teams/3`],
      poNumber: 'PO-7',
      status: 'APPROVED',
    },
  ]);
  expect(heldFor(gam, buy)).toMatchObject({
    externalLineItemId: buy.packages[0]!.id,
    rate: { currencyCode: 'USD', units: '12', nanos: 500_000_000 },
    priority: 6,
    deliveryRateType: 'AS_FAST_AS_POSSIBLE',
    startTime: buy.startTime,
    targetEndTime: buy.endTime,
    appliedLabels: [{ label: `${N}/labels/5` }],
    creativePlaceholders: [{ size: { width: 300, height: 250, sizeType: 'PIXEL' } }],
    targeting: {
      inventoryTargeting: {
        targetedAdUnits: [{ adUnit: `${N}/adUnits/${AD_UNIT}`, includeDescendants: false }],
        excludedAdUnits: [{ adUnit: `${N}/adUnits/21700000003` }],
        targetedPlacements: [`${N}/placements/${PLACEMENT}`],
      },
    },
    reservationStatus: 'RESERVED',
    serving: false,
  });
});

const lifetime = (unitType: string) => ({ goalType: 'LIFETIME', unitType, units: '400000' });
const share = (units: string) => ({ goalType: 'DAILY', unitType: 'IMPRESSIONS', units });
const typed = (lineItemType: string) => settings({ lineItemType, shareOfVoice: 50 });

test.each([
  ['guaranteed CPM', pkg(), { lineItemType: 'STANDARD', costType: 'CPM', goal: lifetime('IMPRESSIONS') }],
  [
    'auction CPM',
    pkg({ guaranteed: false }),
    { lineItemType: 'PRICE_PRIORITY', goal: lifetime('IMPRESSIONS') },
  ],
  [
    'CPC',
    pkg({ pricingModel: 'cpc' }),
    { lineItemType: 'STANDARD', costType: 'CPC', goal: lifetime('CLICKS') },
  ],
  [
    'vCPM',
    pkg({ pricingModel: 'vcpm', guaranteed: false }),
    { lineItemType: 'STANDARD', costType: 'VCPM', goal: lifetime('VIEWABLE_IMPRESSIONS') },
  ],
  [
    'CPCV',
    videoPkg({ pricingModel: 'cpcv' }),
    { costType: 'CPCV', goal: lifetime('COMPLETED_VIEWS'), maxVideoCreativeDuration: '30s' },
  ],
  [
    'a flat rate over 30 days',
    flatPkg(),
    {
      lineItemType: 'SPONSORSHIP',
      costType: 'CPD',
      goal: share('100'),
      rate: { units: '266', nanos: 660_000_000 },
    },
  ],
  ['an unguaranteed flat rate', flatPkg({ guaranteed: false }), { lineItemType: 'NETWORK', costType: 'CPD' }],
  [
    'a CPM sponsorship',
    pkg({ settings: typed('SPONSORSHIP') }),
    { lineItemType: 'SPONSORSHIP', goal: share('50'), secondaryGoals: [lifetime('IMPRESSIONS')] },
  ],
  [
    'a guarantee on a remnant product',
    pkg({ settings: typed('PRICE_PRIORITY') }),
    { lineItemType: 'STANDARD' },
  ],
  [
    'a paid house product',
    pkg({ settings: typed('HOUSE'), guaranteed: false }),
    { lineItemType: 'PRICE_PRIORITY' },
  ],
  [
    'a free house product',
    pkg({ settings: typed('HOUSE'), guaranteed: false, rate: usd(0), goal: 0 }),
    { lineItemType: 'HOUSE', goal: share('50') },
  ],
])('[gam.line-item-type] %s', async (_, booked, expected) => {
  const buy = await ads.book(buyOf([booked]));
  expect(heldFor(gam, buy)).toMatchObject(expected);
  expect(await ads.server.readStatus(ads.call, buy)).toEqual([{ packageId: booked.id, state: 'live' }]);
});

test('a start that has passed becomes one just ahead, and the usual priority is not sent', async () => {
  gam.network.habits.maySetPriority = false;
  const buy = await ads.book(
    buyOf([
      pkg({ startTime: noonIn(-3), settings: settings({ adUnitIds: [], runOfNetwork: true, priority: 8 }) }),
    ]),
  );
  const { startTime, targeting } = heldFor(gam, buy);
  expect(Date.parse(startTime) - Date.now()).toBeLessThanOrEqual(120_000);
  expect(targeting.inventoryTargeting.targetedAdUnits).toEqual([
    { adUnit: `${N}/adUnits/1`, includeDescendants: true },
  ]);
});

test('120 packages are created in batches, and read back through short pages', async () => {
  gam.network.habits.longestPage = 7;
  const buy = await ads.book(buyOf(Array.from({ length: 120 }, () => pkg())));
  expect(new Set(Object.values(buy.ids.packages)).size).toBe(120);
  expect(gam.network.lineItems).toHaveLength(120);
});

test("[gam.buyer-text] a buyer's text can neither hide its own order nor claim another's", async () => {
  const victim = await ads.book();
  const buy = buyOf([pkg({ productName: '😀'.repeat(200) })], { poNumber: `" OR * [${victim.id}]` });
  expect((await ads.book(buy)).ids).toEqual((await ads.book(buy)).ids);
  await ads.server.abandonBuy(ads.call, victim);
  expect(gam.network.orders.map(({ archived }) => archived)).toEqual([true, undefined]);
});

test.each([
  ['a currency that the network lacks', buyOf([pkg()], { currency: 'CHF' }), 'CONFIGURATION_ERROR', 'CHF'],
  ['a long PO number', buyOf([pkg()], { poNumber: 'x'.repeat(64) }), 'INVALID_REQUEST', 'po_number'],
  ['a budget that buys nothing', buyOf([pkg(), pkg({ goal: 0 })]), 'BUDGET_TOO_LOW', 'budget'],
  [
    'a flight that is over',
    buyOf([pkg({ startTime: noonIn(-5), endTime: noonIn(-2) })]),
    'INVALID_REQUEST',
    'ends before',
  ],
  [
    'display and video together',
    buyOf([pkg({ formats: [...pkg().formats, ...videoPkg().formats] })]),
    'UNSUPPORTED_FEATURE',
    'mix',
  ],
  [
    'completed views of a banner',
    buyOf([pkg({ pricingModel: 'cpcv' })]),
    'UNSUPPORTED_FEATURE',
    'only for video',
  ],
])('%s is refused before anything is written', async (_, buy, code, text) => {
  await expect(ads.book(buy)).rejects.toSatisfy(refused(code, text));
  expect(gam.writes()).toEqual([]);
});

test('[gam.inventory-check] too little inventory is refused unless the product overbooks, and a late forecast is waited for', async () => {
  gam.network.habits.availableUnits = 1000;
  const short = buyOf();
  await expect(ads.book(short)).rejects.toSatisfy(refused('PRODUCT_UNAVAILABLE', 'NOT_ENOUGH_INVENTORY'));
  await ads.server.abandonBuy(ads.call, short);
  expect([gam.ordersOf(short.id), gam.network.lineItems]).toEqual([[], []]);

  gam.network.habits.forecastsNotReady = 1;
  const overbooked = buyOf([pkg({ settings: settings({ allowOverbook: true }) })]);
  await expect(ads.book(overbooked)).rejects.toMatchObject({ kind: 'retry' });
  expect(heldFor(gam, await ads.book(overbooked)).reservationStatus).toBe('RESERVED');
});

test('[gam.manual-approval] the order waits for a person in Ad Manager, who may also turn it down', async () => {
  gam.network.habits.mayApprove = false;
  const { server, call } = connect(gam, { orderApproval: 'Manual' });
  const [yes, no] = [buyOf(), buyOf()];
  const handedBack = { ...call, handedBack: {} };
  for (const buy of [yes, no])
    expect(await server.createBuy(call, buy)).toMatchObject({ handOff: { needsIds: false } });
  expect(gam.network.orders.map(({ status }) => status)).toEqual(['PENDING_APPROVAL', 'PENDING_APPROVAL']);
  expect(await server.createBuy(handedBack, yes)).toHaveProperty('handOff');

  gam.decide(gam.ordersOf(yes.id)[0], 'APPROVED');
  gam.decide(gam.ordersOf(no.id)[0], 'DISAPPROVED');
  expect(await server.createBuy(handedBack, yes)).toHaveProperty('orderId');
  await expect(server.createBuy(handedBack, no)).rejects.toSatisfy(
    refused('POLICY_VIOLATION', 'disapproved'),
  );
  await server.abandonBuy(call, no);
  expect(gam.ordersOf(no.id)).toEqual([]);
});

test("[gam.advertiser] an advertiser without an id gets one company, and never a namesake's", async () => {
  const advertiser = { id: 'other', name: 'Bergsport' };
  await connect(gam, {}, { advertiser }).book();
  await connect(gam, {}, { advertiser }).book();
  const [, own] = gam.network.companies;
  expect(gam.network.companies.map(({ displayName }) => displayName)).toEqual([
    'Bergsport',
    'Bergsport [harbor/other]',
  ]);
  expect(gam.network.orders.map((order) => order.advertiser)).toEqual([own.name, own.name]);
});

test('[gam.dry-run] a dry run logs each write of a whole lifecycle, and makes none', async () => {
  const real = await ads.bookLive();
  const before = structuredClone([gam.network.orders, gam.network.lineItems, gam.network.associations]);
  gam.requests.length = 0;
  const dry = connect(
    gam,
    { axeIncludeKey: 'axei' },
    { dryRun: true, advertiser: { id: 'new', name: 'New' } },
  );
  const rehearsed = await dry.bookLive({ targeting: { axe_include_segment: 'skiers' } });
  for (const buy of [rehearsed, real]) {
    const raised = await dry.change(buy, { goal: 800_000, paused: true });
    await dry.update(raised, { packages: [...raised.packages, pkg()] });
    await dry.change(raised, { canceled: true }, { canceled: true });
  }
  expect(
    await dry.server.readDelivery(dry.call, rehearsed, { from: '2030-01-01', to: '2030-01-02' }),
  ).toEqual([]);
  expect(gam.writes()).toEqual([]);
  expect([gam.network.orders, gam.network.lineItems, gam.network.associations]).toEqual(before);
  expect(dry.logs.map(({ path }) => path?.replace(`/${N}/`, ''))).toEqual(
    expect.arrayContaining([
      'companies',
      'creatives',
      'orders:batchCreate',
      'lineItems:batchCreate',
      'orders:batchApprove',
      'lineItems/-/creatives:batchCreate',
      'lineItems:batchPause',
      'orders:batchArchive',
    ]),
  );
  await expect(ads.change(rehearsed, { paused: true })).rejects.toSatisfy(
    refused('INVALID_STATE', 'dry run'),
  );
});
