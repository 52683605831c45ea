import { afterAll, expect, test, vi } from 'vitest';
import {
  archiveProduct,
  createProduct,
  listProducts,
  updateProduct,
} from '../../agent/sales/catalogue/editing.ts';
import { assertSellable } from '../../agent/sales/catalogue/problems.ts';
import { saveProducts } from '../../agent/store/products.ts';
import { productSpec } from '../../crds/tenant/product.ts';
import { startTestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { ACCOUNT, order } from '../support/buyer.ts';
import { testConfig } from '../support/tenant.ts';
import { adapterWith, brief, COUNTRIES_ONLY, idsOf, product, STAFF, wholesale } from './catalogue.ts';

const adapter = adapterWith({
  pricingModels: ['cpm'],
  formatKinds: ['image', 'video_vast'],
  targeting: COUNTRIES_ONLY,
  packageTerms: [],
});
const one = await startTestAgent({ adapter });
const other = await startTestAgent({ adapter, database: one.database, tenant: { url: one.url } });
afterAll(async () => {
  await other.close();
  await one.close();
});

const buy = (id: string) => order({ packages: [{ product_id: id, pricing_option_id: 'cpm', budget: 500 }] });
const priced = (id: string, fixedPrice: number) =>
  product(id, { pricing: [{ id: 'cpm', model: 'cpm', currency: 'USD', fixedPrice }] });

test('[catalogue.every-replica] a product can be booked on another replica at once, and not once archived', async () => {
  await other.call('get_products', wholesale());
  await createProduct(one.agent, STAFF, product('weather'));
  expect(await other.call('create_media_buy', buy('weather'))).toHaveProperty('media_buy_id');
  await archiveProduct(one.agent, STAFF, 'weather');
  expect(await other.refusal('create_media_buy', buy('weather'))).toMatchObject({
    code: 'PRODUCT_NOT_FOUND',
  });
  await archiveProduct(one.agent, STAFF, 'weather', false);
  await vi.waitFor(
    async () => expect(idsOf(await other.call('get_products', brief('weather')))).toEqual(['weather']),
    20_000,
  );
  expect(await audited(one, 'product.archived')).toMatchObject([{ details: { productId: 'weather' } }]);
});

test('[discovery.feed-version] the version is the same on every replica, and moves only with what the buyer sees', async () => {
  await createProduct(one.agent, STAFF, priced('tides', 5));
  await listProducts(other.agent, { limit: 1 });
  const { wholesale_feed_version: version } = await one.call('get_products', wholesale());
  const probe = wholesale({ if_wholesale_feed_version: version });
  const same = await other.call('get_products', probe);
  expect(same).toMatchObject({ unchanged: true, wholesale_feed_version: version, cache_scope: 'public' });
  expect(same.products).toBeUndefined();
  await createProduct(one.agent, STAFF, product('for-rival', { visibleTo: ['rival'] }));
  expect((await one.call('get_products', probe)).unchanged).toBe(true);
  await updateProduct(one.agent, STAFF, 'tides', priced('tides', 6));
  expect(idsOf(await one.call('get_products', probe))).toContain('tides');
  expect(await one.refusal('get_products', wholesale({ if_pricing_version: 'x' }))).toMatchObject({
    code: 'INVALID_REQUEST',
  });
});

test('[catalogue.yaml-wins] a product in both places is the one in YAML, and cannot be edited', async () => {
  await saveProducts(one.agent.db, [productSpec.parse(product('homepage-display', { name: 'Impostor' }))]);
  const { products } = await listProducts(one.agent, { limit: 10, search: 'HOMEPAGE' });
  expect(products).toMatchObject([{ source: 'yaml', spec: { name: 'Homepage display' } }]);
  await expect(archiveProduct(one.agent, STAFF, 'homepage-display')).rejects.toMatchObject({
    kind: 'readOnly',
  });
});

test('[catalogue.edits] no edit overwrites another unseen', async () => {
  const outcomes = await Promise.allSettled(
    [one, other].map(({ agent }) => createProduct(agent, STAFF, product('obituaries'))),
  );
  expect(outcomes.map((outcome: any) => outcome.reason?.kind).filter(Boolean)).toEqual(['exists']);
  const { revision } = await updateProduct(one.agent, STAFF, 'obituaries', priced('obituaries', 7));
  await updateProduct(other.agent, STAFF, 'obituaries', priced('obituaries', 8), revision);
  await expect(
    updateProduct(one.agent, STAFF, 'obituaries', priced('obituaries', 9), revision),
  ).rejects.toMatchObject({ kind: 'stale' });
  await expect(updateProduct(one.agent, STAFF, 'none', product('none'))).rejects.toMatchObject({
    kind: 'missing',
  });
});

test.each([
  [{ pricing: [{ id: 'c', model: 'cpc', currency: 'USD', fixedPrice: 1 }] }, /pricing\.0\.model: .*cpc/],
  [{ formats: [{ kind: 'audio_hosted' }] }, /formats\.0\.kind: .*audio_hosted/],
  [{ optimization: { metrics: ['clicks'] } }, /optimization: /],
  [{ propertyTargeting: true }, /propertyTargeting: /],
  [{ visibleTo: ['nobody'] }, /visibleTo\.0: .*nobody/],
  [{ properties: ['nowhere'] }, /properties\.0: .*nowhere/],
  [{ inventoryProfile: 'none' }, /inventoryProfile: /],
  [{ colour: 'red' }, /colour/],
])('[catalogue.unsellable] %j is refused by name', async (changes, message) => {
  await expect(createProduct(one.agent, STAFF, product('refused', changes))).rejects.toThrow(message);
});

test('[catalogue.unsellable] one in YAML stops the start, and one in PostgreSQL is kept off sale', async () => {
  const unsellable = product('goals', { optimization: { metrics: ['clicks'] } });
  expect(() => assertSellable(testConfig({ tenant: { products: [unsellable] } }), adapter.adapter)).toThrow(
    /Product goals .*optimization/,
  );
  await saveProducts(one.agent.db, [productSpec.parse(unsellable)]);
  const { products } = await listProducts(one.agent, { limit: 1, search: 'goals' });
  expect(products[0]?.problems).toMatchObject([{ path: ['optimization'] }]);
  expect(idsOf(await one.call('get_products', wholesale()))).not.toContain('goals');
});

test('[catalogue.unsellable] a Tenant whose product names an unknown property is not valid', () => {
  const products = [product('lost', { properties: ['nowhere'] })];
  expect(() => testConfig({ tenant: { products } })).toThrow(/nowhere.* spec.properties/);
});

test('[discovery.capabilities] capabilities and tools follow the adapter', async () => {
  const { media_buy: offered } = await one.call('get_adcp_capabilities');
  expect(offered).toMatchObject({
    supported_pricing_models: ['cpm'],
    features: { property_list_filtering: false },
  });
  expect(offered.execution.targeting).toEqual({
    geo_countries: true,
    geo_regions: false,
    geo_postal_areas: { DE: ['plz'], de_plz: true },
    language: false,
  });
  expect([offered.audience_targeting, offered.conversion_tracking]).toEqual([undefined, undefined]);
  const request = { idempotency_key: crypto.randomUUID(), account: ACCOUNT };
  for (const tool of ['sync_audiences', 'sync_event_sources'])
    expect(await one.refusal(tool, request)).toMatchObject({ message: expect.stringContaining(tool) });
});

test("[catalogue.every-replica] a new replica's first portfolio covers the products in PostgreSQL", async () => {
  await createProduct(one.agent, STAFF, product('fjords', { countries: ['NO'] }));
  await using fresh = await startTestAgent({ adapter, database: one.database });
  const { portfolio } = (await fresh.call('get_adcp_capabilities')).media_buy;
  expect(portfolio.primary_countries).toContain('NO');
});

test('[catalogue.large] a thousand products are paged through, each once', async () => {
  const many = Array.from({ length: 1000 }, (_, index) => productSpec.parse(product(`bulk-${index}`)));
  await saveProducts(one.agent.db, many);
  expect(await listProducts(one.agent, { limit: 2, search: 'bulk-' })).toMatchObject({
    total: 1000,
    next: 'bulk-1',
  });
  const seen: string[] = [];
  let cursor: string | undefined;
  do {
    const page = await one.call('get_products', wholesale({ pagination: { max_results: 100, cursor } }));
    seen.push(...idsOf(page));
    cursor = page.pagination.cursor;
  } while (cursor);
  expect(seen.filter((id) => id.startsWith('bulk-'))).toEqual(many.map(({ id }) => id).sort());
});
