import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { dayOf } from '../../../agent/model/calendar.ts';
import { decideApproval } from '../../../agent/sales/booking/decide.ts';
import { startTestAgent } from '../../support/agent.ts';
import type { TestAgent } from '../../support/agent.ts';
import { banner, displayPackage, inDays, order, SANDBOX_ACCOUNT, write } from '../../support/buyer.ts';
import { query } from '../../support/sql.ts';
import { EXAMPLE_PRODUCTS } from '../../support/tenant.ts';
import { AD_UNIT, adUnit, lastId, startFakeAdManager } from './fake/index.ts';
import type { FakeAdManager } from './fake/index.ts';
import { PNG } from './support.ts';

const products = [{ ...EXAMPLE_PRODUCTS[0], adServer: { adUnitIds: [AD_UNIT] } }];

const agentOn = (fake: FakeAdManager, tenant: object = {}, sync: object = {}) =>
  startTestAgent({
    adapterConfig: { googleAdManager: fake.connection, sync: { deliveryCacheSeconds: 0, ...sync } },
    secrets: fake.secrets,
    tenant: { products, ...tenant },
  });

const inventorySize = async ({ database }: TestAgent) =>
  (await query(database.url, "SELECT count(*)::int FROM inventory WHERE kind = 'adUnit'"))[0].count;

const cdn = createServer((_, response) => response.writeHead(200, { 'content-type': 'image/png' }).end(PNG));
let gam: FakeAdManager;
let seller: TestAgent;

beforeAll(async () => {
  await once(cdn.listen(0, '127.0.0.1'), 'listening');
  gam = await startFakeAdManager();
  seller = await agentOn(gam);
  await vi.waitUntil(() => gam.requests.some(({ path }) => path.endsWith('/customTargetingKeys')), 60_000);
});
afterAll(async () => {
  await seller.close();
  await gam.close();
  cdn.close();
});

/** Its click URL is listed before its image. */
function hostedBanner(id: string) {
  const { assets, ...rest } = banner({ creative_id: id });
  const url = `http://127.0.0.1:${(cdn.address() as AddressInfo).port}/${id}.png`;
  return { ...rest, assets: { ...assets, image_main: { ...assets.image_main, url } } };
}

const lineItemOf = (buy: any, fake = gam) => fake.lineItemsOf(fake.ordersOf(buy.media_buy_id)[0])[0];
const readBack = async (buy: any, from = seller) =>
  (await from.call('get_media_buys', { media_buy_ids: [buy.media_buy_id] })).media_buys[0];
const update = (buy: any, changes: object, to = seller) =>
  to.call('update_media_buy', write({ media_buy_id: buy.media_buy_id, ...changes }));
const liveOrder = (creativeId: string) =>
  order({ packages: [displayPackage({ creatives: [hostedBanner(creativeId)] })] });

test("[gam.field-cases] a guaranteed fixed CPM is a standard line item, and its creative's URLs each have their field", async () => {
  const item = lineItemOf(await seller.call('create_media_buy', liveOrder('first')));
  expect(item).toMatchObject({
    lineItemType: 'STANDARD',
    costType: 'CPM',
    goal: { units: '400000' },
    serving: true,
  });
  expect(
    gam.network.creatives.find(({ name }) => lastId(name) === item.creatives[0]).imageCreative,
  ).toMatchObject({
    destinationUrl: 'https://acmeoutdoor.example/autumn',
    primaryImageAsset: { assetByteArray: PNG.toString('base64') },
  });
});

test('[gam.field-cases] a raised budget and a later end show in the read-back and on the line item', async () => {
  const buy = await seller.call(
    'create_media_buy',
    order({ packages: [displayPackage({ budget: 19_000 })] }),
  );
  await update(buy, { packages: [{ package_id: buy.packages[0].package_id, budget: 30_000 }] });
  expect(await readBack(buy)).toMatchObject({ total_budget: 30_000, packages: [{ budget: 30_000 }] });
  expect(lineItemOf(buy).goal.units).toBe('2400000');

  const end = inDays(37);
  await update(buy, { end_time: end });
  expect([(await readBack(buy)).end_time, lineItemOf(buy).targetEndTime]).toEqual([end, end]);
});

test('[gam.field-cases] a creative assigned after the buy was approved is associated', async () => {
  const buy = await seller.call('create_media_buy', order());
  expect(lineItemOf(buy).serving).toBe(false);
  const assignments = [{ creative_id: 'late', package_id: buy.packages[0].package_id }];
  await seller.call('sync_creatives', write({ creatives: [hostedBanner('late')], assignments }));
  await expect.poll(() => lineItemOf(buy)).toMatchObject({ serving: true, creatives: [expect.any(String)] });
});

test('[gam.field-cases] a buy that waits for a person books nothing, and once approved can be paused', async () => {
  await using fake = await startFakeAdManager();
  await using careful = await agentOn(fake, { approvals: { mediaBuys: 'Manual', creatives: 'Automatic' } });
  const { status, task_id } = await careful.call('create_media_buy', liveOrder('reviewed'));
  expect([status, fake.writes()]).toEqual(['submitted', []]);

  const [{ id }] = await query(careful.database.url, 'SELECT id FROM approvals');
  await decideApproval(careful.agent, id, { approve: true, by: { id: 'ops', name: 'Ad operations' } });
  const task = () => careful.call('get_task_status', { task_id, include_result: true });
  await expect.poll(task).toMatchObject({ status: 'completed' });
  const buy = (await task()).result;
  expect(lineItemOf(buy, fake).serving).toBe(true);
  await update(buy, { paused: true }, careful);
  expect(lineItemOf(buy, fake).status).toBe('PAUSED');
});

test('[gam.field-cases] canceling archives the order, and cannot be done twice', async () => {
  const buy = await seller.call('create_media_buy', liveOrder('canceled'));
  const id = lastId(lineItemOf(buy).name);
  await update(buy, { canceled: true });
  expect([(await readBack(buy)).status, gam.lineItem(id).serving, gam.ordersOf(buy.media_buy_id)]).toEqual([
    'canceled',
    false,
    [],
  ]);
  const again = await seller.refusal(
    'update_media_buy',
    write({ media_buy_id: buy.media_buy_id, canceled: true }),
  );
  expect(again.code).toBe('NOT_CANCELLABLE');
});

test('[gam.field-cases] two orders of one advertiser each report their own delivery', async () => {
  const buys = [
    await seller.call('create_media_buy', liveOrder('one')),
    await seller.call('create_media_buy', liveOrder('two')),
  ];
  const today = dayOf(Date.now(), 'America/New_York');
  for (const [index, buy] of buys.entries())
    gam.deliver(lastId(lineItemOf(buy).name), {
      day: today,
      impressions: 2000 * (index + 1),
      revenue: 25 * (index + 1),
    });
  const totals = async (buy: any, dates = {}) =>
    (await seller.call('get_media_buy_delivery', { media_buy_ids: [buy.media_buy_id], ...dates }))
      .media_buy_deliveries[0].totals;
  expect([await totals(buys[0]), await totals(buys[1])]).toMatchObject([
    { impressions: 2000, spend: 25 },
    { impressions: 4000, spend: 50 },
  ]);
  expect(await totals(buys[0], { start_date: '2026-01-01', end_date: '2026-01-31' })).toMatchObject({
    impressions: 0,
  });
});

test('[gam.field-cases] a geo code that Ad Manager does not know is refused by name, in a booking or a change', async () => {
  const targeting_overlay = { geo_metros: [{ system: 'nielsen_dma', values: ['501', '999'] }] };
  const buy = await seller.call('create_media_buy', order());
  gam.requests.length = 0;
  const refusals = [
    await seller.refusal('create_media_buy', order({ packages: [displayPackage({ targeting_overlay })] })),
    await seller.refusal(
      'update_media_buy',
      write({
        media_buy_id: buy.media_buy_id,
        packages: [{ package_id: buy.packages[0].package_id, targeting_overlay }],
      }),
    ),
  ];
  for (const { message, field } of refusals)
    expect([message, field]).toEqual([expect.stringContaining('999'), expect.stringContaining('geo_metros')]);
  expect(gam.writes()).toEqual([]);
});

test('[gam.field-cases] a sandbox account makes no call to Ad Manager', async () => {
  // An earlier cancel has its last figures read.
  await expect.poll(() => seller.database.query("SELECT FROM jobs WHERE kind = 'read-delivery'")).toEqual([]);
  gam.requests.length = 0;
  const buy = await seller.call('create_media_buy', { ...liveOrder('sandboxed'), account: SANDBOX_ACCOUNT });
  await update(buy, { paused: true, account: SANDBOX_ACCOUNT });
  await seller.call('get_media_buy_delivery', {
    media_buy_ids: [buy.media_buy_id],
    account: SANDBOX_ACCOUNT,
  });
  expect(gam.requests).toEqual([]);
});

test('[gam.field-cases] an agent whose key cannot be read does not start', async () => {
  const broken = {
    adapterConfig: { googleAdManager: gam.connection },
    tenant: { products },
    database: seller.database,
  };
  await expect(startTestAgent(broken)).rejects.toThrow('serviceAccountSecretRef');
});

test('[gam.edits-seen] a pause and a cut made in Ad Manager reach the buyer', async () => {
  await using fake = await startFakeAdManager();
  await using watchful = await agentOn(fake, {}, { driftSeconds: 1 });
  const buy = await watchful.call('create_media_buy', liveOrder('watched'));
  const item = fake.stored(lastId(lineItemOf(buy, fake).name));
  [item.held.paused, item.goal.units] = [true, '200000'];
  await expect.poll(() => readBack(buy, watchful)).toMatchObject({ status: 'paused', total_budget: 2500 });
});

test('[gam.large-network] 88,000 ad units are stored page by page, while the agent goes on booking', async () => {
  await using fake = await startFakeAdManager();
  for (let n = 3; n < 88_000; n++) fake.network.adUnits.push(adUnit(String(50_000_000 + n), `Unit ${n}`));
  const halfway = Promise.withResolvers<void>();
  let pages = 0;
  fake.network.beforePage = (collection) =>
    collection === 'adUnits' && ++pages === 45 ? halfway.promise : undefined;
  await using large = await agentOn(fake);

  await expect.poll(() => pages, { timeout: 100_000 }).toBe(45);
  expect(await inventorySize(large)).toBe(44_000);
  expect(lineItemOf(await large.call('create_media_buy', liveOrder('meanwhile')), fake).serving).toBe(true);
  halfway.resolve();
  await expect.poll(() => inventorySize(large), { timeout: 100_000, interval: 250 }).toBe(88_000);
  expect(pages).toBe(88);
});
