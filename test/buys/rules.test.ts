import { afterAll, beforeAll, expect, test } from 'vitest';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { ACCOUNT, displayPackage, inDays, order, SANDBOX_ACCOUNT, write } from '../support/buyer.ts';
import { EXAMPLE_PRODUCTS } from '../support/tenant.ts';
import { activeOrder, readBack, update, updatePackage } from './buying.ts';
import { recordingAdapter } from './recording-adapter.ts';

const targeting = {
  countries: true,
  regions: true,
  metros: ['nielsen_dma'],
  postalAreas: ['us_zip'],
  other: ['frequency_cap'],
};
const adServer = recordingAdapter({ targeting, packageTerms: [] });
const priced = (model: string, fixedPrice: number) => ({ id: model, model, currency: 'USD', fixedPrice });
const products = [
  ...EXAMPLE_PRODUCTS,
  { ...EXAMPLE_PRODUCTS[0], id: 'private', visibleTo: ['rival'] },
  {
    ...EXAMPLE_PRODUCTS[0],
    id: 'euro',
    pricing: [{ id: 'cpm-usd', model: 'cpm', currency: 'EUR', fixedPrice: 10 }],
  },
  {
    ...EXAMPLE_PRODUCTS[0],
    id: 'models',
    pricing: [
      priced('vcpm', 20),
      priced('cpc', 0.3),
      priced('cpcv', 0.07),
      priced('cpv', 0.05),
      priced('flat_rate', 900),
    ],
  },
];

let agent: TestAgent;
beforeAll(async () => {
  agent = await startTestAgent({ adapter: adServer.adapter, tenant: { products } });
});
afterAll(() => agent.close());

const withPackage = (changes: object) => order({ packages: [displayPackage(changes)] });
const auction = { product_id: 'sports-preroll', pricing_option_id: 'cpm-auction' };

test('[buy.required-fields-suffice] [buy.reads-back-whole] a buy reads back with all that was bought', async () => {
  expect(await agent.call('create_media_buy', order())).toMatchObject({
    media_buy_status: 'pending_creatives',
    revision: 1,
  });
  const [start_time, end_time] = [inDays(1), inDays(10)];
  const pkg = {
    budget: 1234.56,
    pacing: 'asap',
    context: { line: 7 },
    targeting_overlay: {
      geo_countries: ['US'],
      geo_postal_areas: [{ country: 'US', system: 'zip', values: ['10001'] }],
    },
  };
  const buy = await agent.call(
    'create_media_buy',
    activeOrder({ start_time, end_time, po_number: 'PO-1' }, pkg),
  );
  expect(await readBack(agent, buy)).toMatchObject({
    status: 'pending_start',
    start_time,
    end_time,
    currency: 'USD',
    total_budget: 1234.56,
    po_number: 'PO-1',
    packages: [
      {
        ...pkg,
        start_time,
        end_time,
        product_id: 'homepage-display',
        creative_approvals: [{ creative_id: 'banner', approval_status: 'approved' }],
      },
    ],
  });
  expect(adServer.orders.get(buy.media_buy_id)!.packages[0]).toMatchObject({
    goal: 98_764,
    budget: { amount: '1234.56' },
    targeting: { geo_postal_areas: [{ system: 'us_zip', values: ['10001'] }] },
    creatives: [{ id: 'banner' }],
  });
});

const PACKAGE_FAULTS = [
  [{ budget: 99.99 }, 'BUDGET_TOO_LOW', 'budget'],
  [{ budget: 2_000_000 }, 'BUDGET_EXCEEDED', 'budget'],
  [{ budget: 1e13 }, 'INVALID_REQUEST', 'budget'],
  [{ product_id: 'private' }, 'PRODUCT_NOT_FOUND', 'product_id'],
  [{ pricing_option_id: 'nothing' }, 'INVALID_REQUEST', 'pricing_option_id'],
  [{ ...auction, bid_price: 17.99 }, 'INVALID_REQUEST', 'bid_price'],
  [{ product_id: 'models', pricing_option_id: 'flat_rate', budget: 899 }, 'BUDGET_TOO_LOW', 'budget'],
  [{ end_time: inDays(31) }, 'INVALID_REQUEST', 'end_time'],
  [{ targeting_overlay: { geo_countries: ['FR'] } }, 'INVALID_REQUEST', 'targeting_overlay.geo_countries'],
  [
    { targeting_overlay: { geo_countries: ['US'], geo_countries_exclude: ['US'] } },
    'INVALID_REQUEST',
    'targeting_overlay.geo_countries_exclude',
  ],
  [{ targeting_overlay: { language: ['en'] } }, 'UNSUPPORTED_FEATURE', 'targeting_overlay.language'],
  [
    { targeting_overlay: { geo_metros: [{ system: 'uk_itl1', values: ['TLI'] }] } },
    'UNSUPPORTED_FEATURE',
    'targeting_overlay.geo_metros[0].system',
  ],
  [
    { optimization_goals: [{ kind: 'metric', metric: 'clicks' }] },
    'UNSUPPORTED_FEATURE',
    'optimization_goals',
  ],
  [
    { creative_assignments: [{ creative_id: 'a', placement_ids: ['top'] }] },
    'UNSUPPORTED_FEATURE',
    'creative_assignments[0].placement_ids',
  ],
  [
    {
      measurement_terms: {
        billing_measurement: { vendor: { domain: 'a.example' }, max_variance_percent: 1 },
      },
    },
    'TERMS_REJECTED',
    'measurement_terms.billing_measurement.max_variance_percent',
  ],
] as const;

test.each(PACKAGE_FAULTS)(
  '[buy.rules-on-every-path] [buy.unhonoured-field-refused] a package with %j is refused, new or added',
  async (changes, code, field) => {
    const buy = await agent.call('create_media_buy', order());
    adServer.calls.length = 0;
    expect(await agent.refusal('create_media_buy', withPackage(changes))).toMatchObject({
      code,
      field: `packages[0].${field}`,
    });
    expect(
      await agent.refusal('update_media_buy', update(buy, { new_packages: [displayPackage(changes)] })),
    ).toMatchObject({ code, field: `new_packages[0].${field}` });
    expect(adServer.calls).toEqual([]);
  },
);

test('[buy.rules-on-every-path] a change is held to the limits of a new buy', async () => {
  const buy = await agent.call('create_media_buy', withPackage({ budget: 99_000 }));
  expect((await agent.refusal('update_media_buy', updatePackage(buy, { budget: 50 }))).code).toBe(
    'BUDGET_TOO_LOW',
  );
  expect((await agent.refusal('update_media_buy', updatePackage(buy, { budget: 2_000_000 }))).code).toBe(
    'BUDGET_EXCEEDED',
  );
  expect(
    (
      await agent.refusal(
        'update_media_buy',
        updatePackage(buy, { targeting_overlay: { geo_regions: ['FR-IDF'] } }),
      )
    ).code,
  ).toBe('INVALID_REQUEST');
  expect((await agent.refusal('update_media_buy', update(buy, { end_time: inDays(-1) }))).field).toBe(
    'end_time',
  );
  expect((await agent.refusal('update_media_buy', update(buy, { start_time: inDays(2) }))).code).toBe(
    'INVALID_STATE',
  );
  expect((await readBack(agent, buy)).revision).toBe(1);
});

test('[buy.daily-limit-by-day] shortening a flight cannot push a day over the limit', async () => {
  const start_time = '2090-03-01T05:00:00Z';
  const buy = await agent.call(
    'create_media_buy',
    order({ start_time, end_time: '2090-03-03T05:00:00Z', packages: [displayPackage({ budget: 100_000 })] }),
  );
  expect(
    (await agent.refusal('update_media_buy', update(buy, { end_time: '2090-03-02T05:00:00Z' }))).code,
  ).toBe('BUDGET_EXCEEDED');
});

test('[buy.one-currency] packages share a currency, and one with no limits has none', async () => {
  const euro = displayPackage({ product_id: 'euro', budget: 5 });
  expect(
    await agent.refusal('create_media_buy', order({ packages: [displayPackage(), euro] })),
  ).toMatchObject({ field: 'packages[1].pricing_option_id' });
  expect(await agent.call('create_media_buy', order({ packages: [euro] }))).toMatchObject({
    currency: 'EUR',
    total_budget: 5,
  });
});

test('[buy.past-start-refused] a flight must lie ahead', async () => {
  expect(await agent.refusal('create_media_buy', order({ start_time: inDays(-1) }))).toMatchObject({
    code: 'INVALID_REQUEST',
    field: 'start_time',
  });
  expect(await agent.refusal('create_media_buy', order({ start_time: inDays(40) }))).toMatchObject({
    code: 'INVALID_REQUEST',
    field: 'end_time',
  });
});

test.each([
  ['vcpm', 50_000, '1000'],
  ['cpc', 3333, '1000'],
  ['cpcv', 14_285, '1000'],
  ['cpv', 20_000, '1000'],
  ['flat_rate', undefined, '900'],
])('[buy.goal-within-budget] under %s the ad server is given a goal of %s', async (model, goal, amount) => {
  const buy = await agent.call(
    'create_media_buy',
    withPackage({ product_id: 'models', pricing_option_id: model, budget: 1000 }),
  );
  const [held] = adServer.orders.get(buy.media_buy_id)!.packages;
  expect([held!.goal, held!.budget.amount]).toEqual([goal, amount]);
});

test('[buy.bids] an auction takes the bid or else the floor, and a fixed price says that it takes none', async () => {
  expect(
    (await agent.call('create_media_buy', withPackage({ ...auction, bid_price: 20 }))).packages[0].bid_price,
  ).toBe(20);
  expect((await agent.call('create_media_buy', withPackage(auction))).packages[0].bid_price).toBe(18);
  const fixed = await agent.call('create_media_buy', withPackage({ bid_price: 1 }));
  expect(fixed.message).toContain('fixed at 12.5 USD');
  expect(adServer.orders.get(fixed.media_buy_id)!.packages[0]!.rate.amount).toBe('12.5');
});

test("[buy.owner-only] another advertiser's buy looks like a missing one, and is a violation", async () => {
  const buy = await agent.call('create_media_buy', activeOrder());
  const rival = agent.as('rival');
  const asked = async (media_buy_id: string) =>
    JSON.stringify([
      await rival.refusal('update_media_buy', write({ media_buy_id, paused: true })),
      await rival.refusal('get_media_buy_delivery', { media_buy_ids: [media_buy_id] }),
      await rival.call('get_media_buys', { media_buy_ids: [media_buy_id] }),
    ]).replaceAll(media_buy_id, 'ID');
  expect(await asked(buy.media_buy_id)).toBe(await asked('mb_missing'));
  expect((await rival.call('get_media_buys')).media_buys).toEqual([]);
  expect(await audited(agent, 'violation.foreign_object')).not.toEqual([]);
  const otherAccount = { ...ACCOUNT, operator: 'other.example' };
  expect(
    (await agent.refusal('update_media_buy', update(buy, { account: otherAccount, paused: true }))).code,
  ).toBe('MEDIA_BUY_NOT_FOUND');
});

test('[buy.sandbox-never-calls] a sandbox account books, changes and reads with no call to the ad server', async () => {
  adServer.calls.length = 0;
  const buy = await agent.call('create_media_buy', activeOrder({ account: SANDBOX_ACCOUNT }));
  await agent.call('update_media_buy', update(buy, { account: SANDBOX_ACCOUNT, paused: true }));
  await agent.call('get_media_buy_delivery', { media_buy_ids: [buy.media_buy_id] });
  expect(await readBack(agent, buy, { include_snapshot: true })).toMatchObject({
    status: 'paused',
    sandbox: true,
  });
  expect(adServer.calls).toEqual([]);
});

test('[buy.pages] every buy is listed once, whatever the page size', async () => {
  const status_filter = ['pending_creatives', 'pending_start', 'active'];
  const ids = (page: any) => page.media_buys.map(({ media_buy_id }: any) => media_buy_id);
  for (let made = 0; made < 5; made++) await agent.call('create_media_buy', order());
  const paged: string[] = [];
  let cursor;
  do {
    const page: any = await agent.call('get_media_buys', {
      account: ACCOUNT,
      status_filter,
      pagination: { max_results: 4, cursor },
    });
    paged.push(...ids(page));
    cursor = page.pagination.cursor;
  } while (cursor);
  expect(paged.length).toBeGreaterThan(4);
  expect(paged).toEqual(
    ids(
      await agent.call('get_media_buys', {
        account: ACCOUNT,
        status_filter,
        pagination: { max_results: 100 },
      }),
    ),
  );
});
