import { afterAll, beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { money } from '../../agent/model/money.ts';
import { transaction } from '../../agent/store/database.ts';
import { writeDeliveryRows } from '../../agent/store/delivery.ts';
import { ADAPTER_KINDS, adapterConfig } from '../../crds/adapter-config.ts';
import { adminAt } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { ACCOUNT, banner, displayPackage, order, SANDBOX_ACCOUNT } from '../support/buyer.ts';
import { startReceiver } from '../support/receiver.ts';
import { EXAMPLE_PRODUCTS } from '../support/tenant.ts';

let one: TestAgent;
let admin: ReturnType<typeof adminAt>;
beforeAll(async () => {
  one = await startTestAgent();
  admin = adminAt(one.url);
});
afterAll(() => one.close());

const product = (changes: object) => ({ spec: { ...EXAMPLE_PRODUCTS[0], ...changes } });
const book = async (changes: object = {}, pkg: object = {}) =>
  (await one.call('create_media_buy', order({ packages: [displayPackage(pkg)], ...changes }))).media_buy_id;

test('[admin.overview] the overview adds up one currency at a time, and leaves sandbox buys out', async () => {
  const pricing = [{ id: 'eur', model: 'cpm', currency: 'EUR', fixedPrice: 10 }];
  await admin.call('POST /products', product({ id: 'in-euros', pricing }));
  const buys = {
    '0.1 USD': await book(),
    '0.2 USD': await book(),
    '7 EUR': await book({}, { product_id: 'in-euros', pricing_option_id: 'eur', budget: 900 }),
    '500 USD': await book({ account: SANDBOX_ACCOUNT }),
  };
  const { day } = (await admin.call('GET /overview')).days.at(-2);
  for (const [spent, id] of Object.entries(buys)) {
    const spend = money(...(spent.split(' ') as [string, string]));
    await transaction(one.agent.db, (tx) =>
      writeDeliveryRows(tx, id, [{ packageId: 'p', day, impressions: 10, spend }]),
    );
  }
  const overview = await admin.call('GET /overview');
  expect(overview).toMatchObject({
    currencies: ['USD', 'EUR'],
    open: { buys: 2, budget: { amount: '10000', currency: 'USD' } },
    delivered: { impressions: 20, spend: { amount: '0.3' } },
  });
  expect(overview.days).toHaveLength(30);
  expect(overview.days).toContainEqual({ day, impressions: 20, spend: { amount: '0.3', currency: 'USD' } });
  expect((await admin.call('GET /overview?currency=EUR')).delivered.spend).toEqual({
    amount: '7',
    currency: 'EUR',
  });
  expect(await admin.call('GET /set-up')).toMatchObject({
    adServer: false,
    products: true,
    firstBuy: true,
    slack: false,
  });
});

test('[admin.buys] a buy is listed, paused, resumed and canceled, and the buyer sees each', async () => {
  const id = await book({}, { creatives: [banner()] });
  const seen = async () =>
    (await one.call('get_media_buys', { account: ACCOUNT, media_buy_ids: [id] })).media_buys[0];
  expect((await admin.call('GET /media-buys?status=active')).items).toMatchObject([
    { id, brand: 'acmeoutdoor.example' },
  ]);
  const { next } = await admin.call('GET /media-buys?limit=1');
  expect((await admin.call(`GET /media-buys?cursor=${next}`)).items.map((buy: any) => buy.id)).not.toContain(
    id,
  );

  expect(await admin.call(`POST /media-buys/${id}/pause`)).toMatchObject({ applied: true });
  expect((await seen()).status).toBe('paused');
  await admin.call(`POST /media-buys/${id}/resume`);
  await admin.call(`POST /media-buys/${id}/cancel`, { reason: 'Unpaid.' });
  expect(await seen()).toMatchObject({
    status: 'canceled',
    cancellation: { canceled_by: 'seller', reason: 'Unpaid.' },
  });
  expect(await admin.refusal(`POST /media-buys/${id}/pause`)).toMatchObject({ status: 409 });
  const { history } = await admin.call(`GET /media-buys/${id}`);
  expect(history.map(({ action }: any) => action)).toEqual(['canceled', 'resumed', 'paused', 'created']);
});

test('[admin.products] a product is started from inventory, sold, edited and archived', async () => {
  await expect.poll(async () => (await admin.call('GET /inventory/status')).syncedAt).toBeDefined();
  const [slot] = (await admin.call('GET /inventory?search=weather%20leaderboard')).items;
  const suggestion = await admin.call(`GET /inventory/suggestion?kind=${slot.kind}&id=${slot.id}`);
  const draft = product({ ...suggestion, id: 'weather' });
  const onSale = async () =>
    (await one.call('get_products', { buying_mode: 'wholesale' })).products.map(({ name }: any) => name);

  expect(
    await admin.refusal('POST /products', product({ id: 'lost', adServer: { slotIds: ['nowhere'] } })),
  ).toMatchObject({
    status: 400,
    problems: [{ path: ['adServer'], message: expect.stringContaining('nowhere') }],
  });
  const { revision } = await admin.call('POST /products', draft);
  const renamed = { spec: { ...draft.spec, name: 'Forecast page' }, revision };
  await admin.call('PUT /products/weather', renamed);
  expect(await admin.refusal('PUT /products/weather', renamed)).toMatchObject({ status: 409 });
  expect(await onSale()).toContain('Forecast page');
  await admin.call('PATCH /products/weather', { archived: true });
  expect(await onSale()).not.toContain('Forecast page');
});

test('[admin.yaml-read-only] a product from YAML cannot be changed', async () => {
  expect(await admin.refusal('PUT /products/homepage-display', product({ name: 'Other' }))).toMatchObject({
    status: 409,
    message: expect.stringContaining('YAML'),
  });
});

test('[admin.accounts] an account that is suspended can book no more', async () => {
  await one.as('rival').call('create_media_buy', order());
  const [{ id }] = (await admin.call('GET /advertisers/rival/accounts')).items;
  await admin.call(`PATCH /advertisers/rival/accounts/${id}`, { status: 'suspended' });
  expect(await one.as('rival').refusal('create_media_buy', order())).toMatchObject({
    code: 'ACCOUNT_SUSPENDED',
  });
});

test('[admin.ad-server] settings are checked by field and written as a valid AdapterConfig', async () => {
  const { items } = await admin.call('GET /ad-server/schemas');
  expect(items.map(({ kind }: any) => kind)).toEqual(ADAPTER_KINDS);
  expect(items.find(({ kind }: any) => kind === 'googleAdManager').schema.required).toEqual(['networkCode']);

  const spec = (networkCode: string) => ({ googleAdManager: { networkCode, workloadIdentity: {} } });
  expect(await admin.refusal('POST /ad-server/config', { name: 'no', spec: spec('abc') })).toMatchObject({
    problems: [{ path: ['spec', 'googleAdManager', 'networkCode'] }],
  });
  const { yaml } = await admin.call('POST /ad-server/config', { name: 'no', spec: spec('0123') });
  expect(adapterConfig.parse(parse(yaml, { version: '1.1' }))).toMatchObject({
    metadata: { name: 'no' },
    spec: spec('0123'),
  });
});

test('[admin.ad-server] the connection test says how it went', async () => {
  await using failing = await startTestAgent({ adapterConfig: { mock: { failConnectionCheck: true } } });
  expect(await admin.call('POST /ad-server/test')).toMatchObject({ ok: true });
  expect(await adminAt(failing.url).call('POST /ad-server/test')).toMatchObject({
    ok: false,
    message: expect.any(String),
  });
});

test('[admin.webhook-retry] a webhook that was given up is sent again, as the same event', async () => {
  let status = 410;
  using buyer = await startReceiver(() => status);
  const mediaBuyId = await book({ push_notification_config: { url: buyer.url } });
  await admin.call(`POST /media-buys/${mediaBuyId}/cancel`, { reason: 'Unpaid.' });
  const listed = async (state: string) => (await admin.call(`GET /webhooks?state=${state}`)).items;
  await expect.poll(() => listed('dead')).toHaveLength(1);

  status = 200;
  const [{ id }] = await listed('dead');
  await admin.call(`POST /webhooks/${id}/retry`);
  await expect.poll(() => listed('delivered')).toMatchObject([{ id }]);
  expect(buyer.received[1]!.body).toBe(buyer.received[0]!.body);
  expect(await admin.refusal(`POST /webhooks/${id}/retry`)).toMatchObject({ status: 409 });
});
