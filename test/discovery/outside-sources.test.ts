import { afterAll, expect, test, vi } from 'vitest';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { order, SANDBOX_ACCOUNT } from '../support/buyer.ts';
import { startRemoteAgent } from '../support/remote-agent.ts';
import { adapterWith, brief, idsOf, product, wholesale } from './catalogue.ts';

const site = (id: string, value: string) => ({ id, name: id, identifiers: [{ type: 'domain', value }] });
const forecast = vi.fn(async (_: unknown, { targeting }: any) => {
  if (targeting.geo_countries?.[0] === 'FR') throw new Error('No forecast.');
  return { availableImpressions: targeting.geo_countries ? 1000 : 90_000 };
});
const seller = await startTestAgent({
  adapter: adapterWith({}, { forecast }),
  tenant: {
    properties: [site('news', 'www.harbornews.example'), site('games', 'play.games.example')],
    products: [
      product('bundle', { propertyTargeting: false }),
      product('games', { properties: ['games'], countries: ['FR'] }),
      product('network'),
      product('news', { properties: ['news'], countries: ['US'] }),
    ],
  },
});
const lists = await startRemoteAgent();
afterAll(() => Promise.all([seller.close(), lists.close()]));

const PAGES: Record<string, string[]> = {
  news: ['other.example', 'HarborNews.example'],
  both: ['*.games.example', 'harbornews.example'],
  base: ['games.example'],
};
lists.answer = ({ list_id: id, pagination }) => {
  const page = Number(pagination.cursor ?? 0);
  if (!PAGES[id]) return { adcp_error: { code: 'REFERENCE_NOT_FOUND', recovery: 'correctable' } };
  const more = page + 1 < PAGES[id].length;
  return {
    identifiers: [{ type: 'domain', value: PAGES[id][page] }],
    pagination: { has_more: more, cursor: String(page + 1) },
  };
};
const list = (id: string) => ({
  property_list: { agent_url: lists.url, list_id: id, auth_token: 'list-token' },
});

test('[discovery.property-list] a list is read page by page, kept, and decides which products fit', async () => {
  const answer = await seller.call('get_products', wholesale(list('news')));
  expect(idsOf(answer)).toEqual(['network', 'news']);
  expect(answer.property_list_applied).toBe(true);
  expect(answer.products[1].publisher_properties).toEqual([
    { publisher_domain: 'harbornews.example', selection_type: 'by_id', property_ids: ['news'] },
  ]);
  await seller.call('get_products', wholesale(list('news')));
  expect(lists.calls).toMatchObject(
    [0, 1].map(() => ({ tool: 'get_property_list', authorization: 'Bearer list-token' })),
  );
  await assertSchema('property/get-property-list-request.json', lists.calls[1]!.request);
  expect(idsOf(await seller.call('get_products', wholesale(list('both'))))).toHaveLength(4);
  expect(idsOf(await seller.call('get_products', wholesale(list('base'))))).toEqual([]);
});

test('[discovery.property-list-unread] a list that cannot be read is never taken for no list', async () => {
  expect(await seller.refusal('get_products', wholesale(list('none')))).toMatchObject({
    code: 'REFERENCE_NOT_FOUND',
    field: 'property_list',
  });
  lists.down = true;
  const refusal = await seller.refusal('get_products', wholesale(list('none')));
  lists.down = false;
  expect(refusal).toMatchObject({ code: 'SERVICE_UNAVAILABLE', field: 'property_list' });
  expect(JSON.stringify(seller.logs)).not.toContain('list-token');
});

test('[discovery.property-list-booking] a package whose list leaves it nowhere to serve is refused', async () => {
  const buy = (id: string) =>
    order({
      packages: [{ product_id: id, pricing_option_id: 'cpm', budget: 500, targeting_overlay: list('news') }],
    });
  expect(await seller.call('create_media_buy', buy('network'))).toHaveProperty('media_buy_id');
  expect(await seller.refusal('create_media_buy', buy('games'))).toMatchObject({
    code: 'PRODUCT_UNAVAILABLE',
    field: 'packages[0].targeting_overlay.property_list',
  });
});

test('[discovery.forecast] the ad server is asked only when needed, once, and never for a sandbox', async () => {
  const filters = { min_exposures: 5000 };
  await seller.call('get_products', brief('site'));
  await seller.call('get_products', brief('site', { filters, account: SANDBOX_ACCOUNT }));
  expect(forecast).not.toHaveBeenCalled();
  const answer = await seller.call('get_products', brief('site', { filters }));
  expect(idsOf(answer).sort()).toEqual(['bundle', 'games', 'network']);
  expect(answer.incomplete).toMatchObject([
    { scope: 'forecast', description: expect.stringContaining('games') },
  ]);
  const [news] = (await seller.call('get_products', brief('news', { fields: ['forecast'] }))).products;
  expect(news.forecast).toMatchObject({
    method: 'modeled',
    points: [{ metrics: { impressions: { mid: 1000 } } }],
  });
  expect(forecast).toHaveBeenCalledTimes(4);
});

test('[discovery.forecast] an old forecast stands in for one that fails, and is marked', async () => {
  const request = brief('network', { fields: ['forecast'] });
  await seller.call('get_products', request);
  forecast.mockRejectedValueOnce(new Error('Down.'));
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 7_200_000 });
  const answer = await seller.call('get_products', request).finally(() => vi.useRealTimers());
  expect(answer.products[0].forecast.points[0].metrics.impressions.mid).toBe(90_000);
  expect(answer.errors).toMatchObject([{ code: 'STALE_RESPONSE', details: { served_from_cache: true } }]);
});
