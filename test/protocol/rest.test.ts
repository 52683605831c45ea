import { randomUUID } from 'node:crypto';
import { afterAll, expect, test } from 'vitest';
import { startTestAgent } from '../support/agent.ts';
import { ACCOUNT, banner, displayPackage, order, write } from '../support/buyer.ts';
import { bearer, get, post } from './http.ts';

const agent = await startTestAgent();
afterAll(agent.close);
const api = `${agent.url}/api/v1`;

test("[rest.prebid-routes] each route that Prebid's clients call reaches its tool", async () => {
  const { media_buy_id } = (await post(`${api}/media-buys`, order())).json;
  const answers = {
    adcp: await get(`${api}/capabilities`, bearer()),
    products: await post(`${api}/products`, { brief: 'news' }),
    formats: await post(`${api}/creative-formats`, {}),
    publisher_domains: await post(`${api}/authorized-properties`, {}),
    revision: await post(`${api}/media-buys/${media_buy_id}`, write({ paused: true }), bearer(), 'PUT'),
    media_buys: await get(`${api}/media-buys/${media_buy_id}`, bearer()),
    media_buy_deliveries: await post(`${api}/media-buys/delivery`, { media_buy_ids: [media_buy_id] }),
    'creatives.0.action': await post(`${api}/creatives/sync`, write({ creatives: [banner()] })),
    'creatives.0.name': await post(`${api}/creatives`, {}),
    'accounts.0.action': await post(`${api}/accounts/sync`, {
      idempotency_key: randomUUID(),
      accounts: [{ ...ACCOUNT, billing: 'operator' }],
    }),
    accounts: await post(`${api}/accounts`, {}),
    status: await post(`${api}/performance-index`, {
      media_buy_id,
      performance_data: [{ product_id: 'homepage-display', performance_index: 1.2 }],
    }),
  };
  for (const [field, { status, json }] of Object.entries(answers)) {
    expect([field, status, json.adcp_error]).toEqual([field, 200, undefined]);
    expect(json).toHaveProperty(field);
  }
});

test('[rest.statuses] the HTTP status follows the outcome', async () => {
  const [key, request] = [randomUUID(), order({ idempotency_key: undefined })];
  const create = (changes: object) =>
    post(`${api}/media-buys`, { ...request, ...changes }, { ...bearer(), 'idempotency-key': key });
  expect((await create({ end_time: 'soon' })).status).toBe(400);
  expect((await create({ packages: [displayPackage({ budget: 1 })] })).status).toBe(422);
  expect((await create({})).status).toBe(200);
  expect((await create({ po_number: 'another' })).status).toBe(409);
  expect((await post(`${api}/media-buys/missing`, write({ paused: true }), bearer(), 'PUT')).status).toBe(
    404,
  );

  const reviewed = await post(
    `${api}/media-buys`,
    order({ packages: [displayPackage({ budget: 200_000 })] }),
  );
  expect(reviewed.status).toBe(202);
  const task = await get(agent.url + reviewed.headers.get('location'), bearer());
  expect(task).toMatchObject({ status: 200, json: { task_id: reviewed.json.task_id, status: 'submitted' } });
});

test('[rest.nothing-ignored] what the door cannot honour is refused in JSON', async () => {
  const refusals = [
    await get(`${api}/capabilities?protocols=signals`, bearer()),
    await post(`${api}/media-buys/one`, write({ media_buy_id: 'other' }), bearer(), 'PUT'),
    await get(`${api}/media-buys/%zz`, bearer()),
    await post(`${api}/products`, 'brief=news', {
      ...bearer(),
      'content-type': 'application/x-www-form-urlencoded',
    }),
    await post(`${api}/coffee`, {}),
  ];
  expect(refusals.map(({ status, json }) => [status, json.adcp_error.message])).toEqual([
    [400, expect.stringContaining('protocols is not a query parameter')],
    [400, expect.stringContaining('media_buy_id in the body differs')],
    [400, expect.stringContaining('percent-encoded')],
    [415, expect.stringContaining('application/json')],
    [404, expect.stringContaining('no such route')],
  ]);
});

test('[rest.openapi] every operation of the document is served, and every reference resolves', async () => {
  const { json: document } = await get(`${api}/openapi.json`);
  expect(document.servers).toEqual([{ url: api }]);
  const operations = Object.entries<object>(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { operationId }]) => ({ path, method, operationId })),
  );
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
  expect(operations).toContainEqual({
    path: '/tools/create_media_buy',
    method: 'post',
    operationId: 'create_media_buy',
  });
  for (const { path, method } of operations)
    expect((await post(api + path, undefined, {}, method.toUpperCase())).status).toBe(401);
  for (const [, name] of JSON.stringify(document).matchAll(/"\$ref":"#\/components\/schemas\/(\w+)"/g))
    expect(document.components.schemas).toHaveProperty(name!);
});
