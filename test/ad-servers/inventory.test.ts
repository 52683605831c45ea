import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { afterAll, expect, test } from 'vitest';
import { mockAdapter, simulator } from '../../agent/adapters/mock/index.ts';
import { SYSTEM } from '../../agent/model/audit.ts';
import {
  browseInventory,
  checkProduct,
  inventoryStatus,
  requestInventorySync,
  suggestProduct,
} from '../../agent/sales/catalogue/inventory.ts';
import { productSpec } from '../../crds/tenant/product.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { displayProduct } from './display-product.ts';
import { startKevel } from './kevel/fake.ts';

const kevel = await startKevel();
const { zone: zones } = kevel.account.tables;
const seller = await startTestAgent(kevel.tenant);
const { agent } = seller;
afterAll(() => seller.close().then(() => kevel.close()));

async function settled(of: TestAgent = seller) {
  const isDone = async () => {
    const { syncing, syncedAt, error } = await inventoryStatus(of.agent);
    return !syncing && Boolean(syncedAt ?? error);
  };
  await expect.poll(isDone, { timeout: 100_000 }).toBe(true);
  return inventoryStatus(of.agent);
}

async function sync() {
  await settled();
  await requestInventorySync(agent, SYSTEM);
  return settled();
}

const names = async (query: Parameters<typeof browseInventory>[1]) =>
  (await browseInventory(agent, query)).items.map(({ name }) => name);
const problems = async (adServer: object, changes = {}) =>
  (await checkProduct(agent, productSpec.parse({ ...displayProduct(adServer), ...changes }))).map(
    ({ path, message }) => `${path.join('.')}: ${message}`,
  );

test('[inventory.sync] a sync runs unasked, and later ones follow the ad server', async () => {
  expect(await settled()).toMatchObject({
    supported: true,
    counts: { site: 1, zone: 2, channel: 1, priority: 2 },
  });
  zones.get(31)!.IsDeleted = true;
  zones.get(32)!.Name = "100% O'Neill_\0side";
  await sync();
  expect(await names({ kind: 'zone' })).toEqual(["100% O'Neill_side"]);
  expect(await audited(seller, 'inventory.sync_requested')).toHaveLength(1);
  await expect
    .poll(() => seller.logs.find(({ problem }) => problem))
    .toMatchObject({
      productId: 'homepage-display',
      problem: 'The last inventory sync found no zone 31.',
    });
});

test('[inventory.browse] a search takes its words as text, and pages lose nothing', async () => {
  expect(await names({ search: "o'neill %" })).toEqual(["100% O'Neill_side"]);
  expect(await names({ search: 'h_use' })).toEqual([]);
  expect(await names({ search: '52' })).toEqual(['House']);
  const first = await browseInventory(agent, { limit: 3 });
  const second = await browseInventory(agent, { limit: 3, cursor: first.cursor });
  expect([...first.items, ...second.items]).toEqual((await browseInventory(agent)).items);
  expect([first.items.length, second.items.length, second.cursor]).toEqual([3, 2, undefined]);
  await expect(browseInventory(agent, { cursor: 'nonsense' })).rejects.toThrow(/cursor/);
});

test('[inventory.products] a product is checked against the inventory, and one is suggested from it', async () => {
  const suggestion = await suggestProduct(agent, { kind: 'zone', id: '32' });
  expect(suggestion?.adServer).toEqual({ zoneIds: ['32'] });
  expect(await problems({}, suggestion)).toEqual([]);
  expect(await suggestProduct(agent, { kind: 'zone', id: '31' })).toBeUndefined();
  expect(await problems({ siteIds: ['32'] })).toEqual([
    'adServer: The last inventory sync found no site 32.',
  ]);
  expect(await problems({ zoneIds: [32] })).toEqual([
    'adServer.zoneIds.0: must be digits in quotes, such as "1234"',
  ]);
  expect(
    await problems({}, { pricing: [{ id: 'a', model: 'cpcv', currency: 'EUR', fixedPrice: 1 }] }),
  ).toEqual([
    expect.stringMatching(/^pricing.0.model: .*cpcv/),
    expect.stringMatching(/^pricing.0.currency: .*EUR/),
  ]);
});

test('[inventory.failed-sync] a sync that fails half-way keeps what was known, says why, and recovers', async () => {
  const before = await browseInventory(agent);
  kevel.faultFor = ({ path }) => (path === '/v1/zone' ? 'failBefore' : undefined);
  expect((await sync()).error).toMatch(/GET \/v1\/zone \(HTTP 503\)/);
  expect(await browseInventory(agent)).toEqual(before);
  kevel.failOnce('dropAfter', ({ path }) => path === '/v1/zone');
  expect((await sync()).error).toBeUndefined();
});

test('[inventory.large-network] 88,000 zones are stored page by page while the agent serves', async () => {
  for (let Id = 100_000; Id < 188_000; Id++) zones.set(Id, { Id, Name: `Zone ${Id}`, SiteId: 21 });
  // A page that never comes holds the sync still: what has been read by then must be stored, and not in memory.
  const reached = Promise.withResolvers<void>();
  kevel.failOnce(
    'hangBefore',
    ({ path, query }) => path === '/v1/zone' && query.page === '3' && (reached.resolve(), true),
  );
  await requestInventorySync(agent, SYSTEM);
  await reached.promise;
  expect(await names({ search: '100998' })).toEqual(['Zone 100998']);
  expect((await seller.call('get_products', { buying_mode: 'wholesale' })).products).toHaveLength(1);
  kevel.dropConnections();
  expect((await settled()).counts.zone).toBe(88_001);
});

test("[inventory.sync] another ad server's inventory is replaced, and an adapter with none refuses to sync", async () => {
  await using before = await startTestAgent();
  expect((await settled(before)).counts).toEqual({ slot: 12 });
  await before.stop();
  await using manual = await startTestAgent({ adapterConfig: { manual: {} }, database: before.database });
  expect(await browseInventory(manual.agent)).toEqual({ items: [] });
  await expect(requestInventorySync(manual.agent, SYSTEM)).rejects.toThrow(/manual adapter has no inventory/);
  await manual.stop();
  await using small = await startKevel();
  await using after = await startTestAgent({ ...small.tenant, database: before.database });
  expect(await checkProduct(after.agent, after.agent.config.products[0]!)).toEqual([]);
  await requestInventorySync(after.agent, SYSTEM);
  expect(Object.keys((await settled(after)).counts)).not.toContain('slot');
});

test('[inventory.large-network] a page that has been stored is let go', async () => {
  setFlagsFromString('--expose-gc');
  const collectGarbage = runInNewContext('gc');
  const pages: WeakRef<object>[] = [];
  let held = Infinity;
  const pageOf = (id: string) => {
    const page = [{ kind: 'slot', id, name: id }];
    pages.push(new WeakRef(page));
    return page;
  };
  async function* discoverInventory() {
    for (let id = 0; id < 20; id++) yield pageOf(String(id));
    collectGarbage();
    held = pages.filter((page) => page.deref()).length;
  }
  await using paged = await startTestAgent({
    adapter: { adapter: mockAdapter, server: { ...simulator, discoverInventory } },
  });
  expect((await settled(paged)).counts).toEqual({ slot: 20 });
  expect(held).toBeLessThan(5);
});
