import { afterAll, expect, test } from 'vitest';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { ACCOUNT } from '../support/buyer.ts';
import { brief, idsOf, product, PRODUCTS, wholesale } from './catalogue.ts';

const products = [
  ...PRODUCTS,
  product('private-deal', { visibleTo: ['rival'] }),
  product('last-summer', { expiresAt: '2020-09-01T00:00:00Z' }),
];
const seller = await startTestAgent({ tenant: { products, portfolio: { description: 'Local news.' } } });
afterAll(seller.close);
const find = (request: object) => seller.call('get_products', request);
const [HOME, SPORTS, TRAVEL] = ['homepage-display', 'sports-preroll', 'travel-ctv'];
const ALL = [HOME, SPORTS, TRAVEL];

test('[discovery.brief-then-wholesale] a brief gets a ranked selection, and wholesale the whole catalogue', async () => {
  const ranked = await find(brief('Video around sports highlights'));
  expect(idsOf(ranked)).toEqual([SPORTS, TRAVEL]);
  expect(ranked.products[1].brief_relevance).toBe('Matches: video.');
  const feed = await find(wholesale());
  expect(idsOf(feed)).toEqual(ALL);
  expect(feed.proposals).toBeUndefined();
});

test.each([
  ['a BANNER on the home page', [HOME]],
  ['preroll', [SPORTS]],
  ['a documentary about a cafe', [TRAVEL]],
  ['holidays', [TRAVEL]],
  ['旅行の広告', [TRAVEL]],
  ['non-guaranteed', [SPORTS]],
  ['video, but no sports', [TRAVEL]],
  ['video, only guaranteed', [TRAVEL, HOME]],
  ['no more than 728x90', [HOME]],
])('[discovery.brief-words] the brief "%s" finds %j', async (text, expected) => {
  expect(idsOf(await find(brief(text)))).toEqual(expected);
});

test('[discovery.no-match] a brief that matches nothing gets the eligible products, and is told so', async () => {
  const answer = await find(brief("zeppelins'); DROP TABLE products; --"));
  expect(idsOf(answer)).toEqual(ALL);
  expect(answer.message).toMatch(/close match/);
  const preferring = await find(brief('zeppelins', { preferred_delivery_types: ['non_guaranteed'] }));
  expect(idsOf(preferring)[0]).toBe(SPORTS);
});

const standard = (metric: string, threshold: number) => [
  { metric, threshold, vendor: { domain: 'counter.example' } },
];

test.each([
  [{ delivery_type: 'guaranteed' }, [HOME, TRAVEL]],
  [{ exclusivity: 'none' }, [HOME, SPORTS]],
  [{ is_fixed_price: false }, [SPORTS, TRAVEL]],
  [{ pricing_currencies: ['EUR'] }, [TRAVEL]],
  [{ pricing_currencies: ['EUR'], is_fixed_price: false }, []],
  [{ budget_range: { currency: 'USD', max: 1000 } }, [HOME, SPORTS]],
  [{ budget_range: { currency: 'USD', max: 99 } }, []],
  [{ standard_formats_only: true }, [HOME, SPORTS]],
  [{ start_date: '2099-01-01' }, [HOME, SPORTS]],
  [{ start_date: '2098-12-31' }, ALL],
  [{ min_exposures: 400_000 }, [HOME, SPORTS]],
  [{ min_exposures: 400_000, start_date: '2098-01-01', end_date: '2098-03-01' }, ALL],
  [{ countries: ['CA', 'FR'] }, [HOME, SPORTS]],
  [{ regions: ['GB-SCT'] }, [SPORTS, TRAVEL]],
  [{ metros: [{ system: 'nielsen_dma', code: '501' }] }, [HOME, SPORTS]],
  [{ postal_areas: [{ system: 'de_plz', values: ['10115'] }] }, [SPORTS, TRAVEL]],
  [{ postal_areas: [{ country: 'US', system: 'zip', values: ['10001'] }] }, [HOME, SPORTS]],
  [{ geo_proximity: [{ lat: 1, lng: 1, radius: { value: 5, unit: 'km' } }] }, []],
  [{ channels: ['olv', 'ctv'] }, [SPORTS, TRAVEL]],
  [{ video_placement_types: ['instream'] }, [TRAVEL]],
  [{ audio_distribution_types: ['podcast'] }, []],
  [{ sponsored_placement_types: ['sponsored_search'] }, []],
  [{ social_placement_surfaces: ['feed'] }, []],
  [{ trusted_match: { response_types: ['deal'] } }, []],
  [{ keywords: [{ keyword: 'boots' }] }, []],
  [{ required_features: { inline_creative_management: true, catalog_management: false } }, ALL],
  [{ required_features: { catalog_management: true } }, []],
  [{ required_geo_targeting: [{ level: 'postal_area', country: 'US', system: 'zip' }] }, ALL],
  [{ required_geo_targeting: [{ level: 'postal_area', country: 'CH', system: 'plz' }] }, []],
  [{ required_performance_standards: standard('viewability', 0.6) }, [TRAVEL]],
  [{ required_performance_standards: standard('viewability', 0.8) }, []],
  [{ required_performance_standards: standard('ivt', 0.1) }, [TRAVEL]],
  [{ required_metrics: ['completed_views', 'spend'] }, [SPORTS, TRAVEL]],
  [{ required_vendor_metrics: [{ metric_id: 'attention' }] }, []],
])('[discovery.filters] %j leaves %j', async (filters, expected) => {
  expect(idsOf(await find(wholesale({ filters })))).toEqual(expected);
});

test('[discovery.filters] by format and by policy, with a count of what was left out', async () => {
  const [{ format_ids: formats }] = (await find(wholesale())).products;
  expect(idsOf(await find(wholesale({ filters: { format_ids: [formats[1]] } })))).toEqual([HOME]);
  const answer = await find(brief('video', { required_policies: ['uk_hfss'] }));
  expect(idsOf(answer)).toEqual([TRAVEL]);
  expect(answer.filter_diagnostics).toMatchObject({
    total_candidates: 3,
    excluded_by: { required_policies: { count: 2 } },
  });
});

test('[discovery.prices-pruned] only the pricing options that were asked for come back', async () => {
  const answer = await find(
    wholesale({ filters: { is_fixed_price: true, pricing_currencies: ['EUR', 'USD'] } }),
  );
  expect(answer.products[1].pricing_options.map((option: any) => option.pricing_option_id)).toEqual(['eur']);
  expect((await find(wholesale())).products[2].pricing_options).toHaveLength(3);
});

test.each([
  [{ buying_mode: 'brief' }, 'INVALID_REQUEST', 'brief'],
  [brief('x'.repeat(20_001)), 'INVALID_REQUEST', 'brief'],
  [{ buying_mode: 'refine' }, 'INVALID_REQUEST', 'refine'],
  [wholesale({ refine: [{ scope: 'request', ask: 'video' }] }), 'INVALID_REQUEST', 'refine'],
  [wholesale({ filters: { colour: 'red' } }), 'UNSUPPORTED_FEATURE', 'filters.colour'],
  [wholesale({ filters: { ext: { gam: {} } } }), 'UNSUPPORTED_FEATURE', 'filters.ext'],
  [
    wholesale({ filters: { start_date: '2030-02-01', end_date: '2030-01-01' } }),
    'INVALID_REQUEST',
    'filters.end_date',
  ],
  [brief('video', { pagination: { cursor: 'nonsense' } }), 'INVALID_REQUEST', 'pagination.cursor'],
])('[discovery.nothing-ignored] request %# is refused by name', async (request, code, field) => {
  expect(await seller.refusal('get_products', request)).toMatchObject({ code, field });
});

test('[discovery.nothing-ignored] a catalog, and a brief outside brief mode, are reported as unused', async () => {
  const answer = await find(
    wholesale({ brief: 'video', catalog: { type: 'product' }, brand: ACCOUNT.brand }),
  );
  expect(answer).toMatchObject({
    catalog_applied: false,
    message: expect.stringContaining('brief was not used'),
  });
});

test('[discovery.fields] fields leaves what was asked for and what the schema requires', async () => {
  const [first] = (await find(wholesale({ fields: ['channels'] }))).products;
  expect(first.channels).toEqual(['display']);
  expect(first).not.toHaveProperty('format_options');
  expect(first).not.toHaveProperty('delivery_measurement');
});

test.each([wholesale(), brief('guaranteed video')])(
  '[discovery.paging] pages of $buying_mode add up to the whole',
  async (request) => {
    const first = await find({ ...request, pagination: { max_results: 2 } });
    const second = await find({
      ...request,
      pagination: { max_results: 2, cursor: first.pagination.cursor },
    });
    expect([...idsOf(first), ...idsOf(second)]).toEqual(idsOf(await find(request)));
    expect(second.pagination).toEqual({ has_more: false, total_count: 3 });
  },
);

test('[catalogue.visibility] a private product is seen by its advertisers alone, and an expired one by nobody', async () => {
  const theirs = await seller.as('rival').call('get_products', wholesale({ account: ACCOUNT }));
  expect(idsOf(theirs)).toEqual([HOME, 'private-deal', SPORTS, TRAVEL]);
  expect(theirs.cache_scope).toBe('account');
  expect(idsOf(await find(brief('private deal last summer')))).toEqual(ALL);
  expect((await find(wholesale({ account: ACCOUNT }))).cache_scope).toBe('public');
});

test('[catalogue.terms] what a product declares reaches buyers in the words of AdCP', async () => {
  const travel = (await find(wholesale())).products[2];
  expect(travel).toMatchObject({
    allowed_actions: [
      {
        action: 'cancel',
        modes: ['requires_approval'],
        allowed_statuses: ['active'],
        sla: { response_max: 'PT4H' },
      },
    ],
    measurement_terms: {
      billing_measurement: { vendor: { domain: 'counter.example' }, measurement_window: 'c7' },
    },
    metric_optimization: { supported_metrics: ['reach'], supported_reach_units: ['households'] },
    conversion_tracking: { supported_targets: ['cost_per'] },
    max_optimization_goals: 2,
    creative_policy: {
      provenance_required: true,
      provenance_requirements: { require_disclosure_metadata: true },
    },
    reporting_capabilities: { expected_delay_minutes: 90, timezone: 'America/New_York' },
    placements: [{ placement_id: 'break' }],
    forecast: { points: [{ metrics: { impressions: { mid: 300_000 } } }] },
    pricing_options: [
      { fixed_price: 30, min_spend_per_package: 10_000 },
      { floor_price: 0.02, parameters: { view_threshold: { duration_seconds: 5 } } },
      { parameters: { demographic: 'A25-54', min_points: 10 } },
    ],
    format_ids: [expect.anything()],
    format_options: [{ format_kind: 'video_hosted' }],
  });
  expect(JSON.stringify(travel)).not.toMatch(/holiday|adServer/);
});

test('[discovery.version-3-0] a 3.0 buyer gets answers that are valid 3.0', async () => {
  const answer = await find(brief('guaranteed video', { adcp_version: '3.0' }));
  await assertSchema('media-buy/get-products-response.json', answer, '3.0');
  expect(answer.products.map((one: any) => one.format_options)).toEqual([undefined, undefined, undefined]);
  await assertSchema(
    'protocol/get-adcp-capabilities-response.json',
    await seller.call('get_adcp_capabilities', { adcp_version: '3.0' }),
    '3.0',
  );
});

test('[discovery.authorized-properties] the old name gives the portfolio', async () => {
  expect(await seller.call('list_authorized_properties')).toMatchObject({
    publisher_domains: ['harbornews.example'],
    primary_channels: ['display', 'olv', 'ctv'],
    portfolio_description: 'Local news.',
  });
  const other = await seller.call('list_authorized_properties', { publisher_domains: ['other.example'] });
  expect(other.publisher_domains).toEqual([]);
});
