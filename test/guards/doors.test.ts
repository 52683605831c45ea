import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import type { AddressInfo } from 'node:net';
import { afterAll, expect, test } from 'vitest';
import { AdcpError } from '../../agent/model/errors.ts';
import { validateRequest } from '../../agent/protocol/schemas.ts';
import { startTestAgent, tokenOf } from '../support/agent.ts';
import { ACCOUNT, displayPackage, order, SANDBOX_ACCOUNT } from '../support/buyer.ts';

const seller = await startTestAgent();
afterAll(() => seller.close());

const control = (scenario: string, params: object) =>
  seller.call('comply_test_controller', { account: SANDBOX_ACCOUNT, scenario, params });

test.for<[string, string, object]>([
  ['paused', 'create_media_buy', order({ paused: 'false' })],
  [
    'packages[0].committed_metrics',
    'create_media_buy',
    order({ packages: [displayPackage({ committed_metrics: 1 })] }),
  ],
  [
    'filters.required_metrics',
    'get_products',
    { buying_mode: 'wholesale', filters: { required_metrics: 1 } },
  ],
  ['account', 'list_accounts', { account: {} }],
  [
    'accounts[0].notification_configs',
    'sync_accounts',
    {
      idempotency_key: randomUUID(),
      accounts: [{ ...ACCOUNT, billing: 'operator', notification_configs: 1 }],
    },
  ],
])(
  '[guards.newer-fields] under AdCP 3.0, a malformed %s is refused by name',
  async ([field, tool, request]) => {
    expect(await seller.refusal(tool, { ...request, adcp_version: '3.0' })).toMatchObject({
      code: 'INVALID_REQUEST',
      field: expect.stringContaining(field),
    });
  },
);

test.for(['list_tasks', 'list_creatives'])(
  '[guards.time-format] %s names a time that cannot be read',
  async (tool) => {
    for (const created_after of ['2016-12-31T23:59:60Z', '2030-01-01T00:00:00+05'])
      expect(await seller.refusal(tool, { filters: { created_after } })).toMatchObject({
        code: 'INVALID_REQUEST',
        field: 'filters.created_after',
      });
  },
);

test('[guards.newer-fields] every tool still has a usable schema under AdCP 3.0', () => {
  const tools = [...seller.agent.tools.values()];
  expect(tools.length).toBeGreaterThan(15);
  for (const tool of tools)
    expect(() => validateRequest(tool, '3.0', { context: 1 }), tool.name).toThrow(AdcpError);
});

test('[guards.context-size] a context that is too large to keep is refused by name', async () => {
  expect(
    await seller.refusal('create_media_buy', order({ context: { notes: 'n'.repeat(70_000) } })),
  ).toMatchObject({
    field: 'context',
    message: expect.stringContaining('limit of 65536'),
  });
});

test('[guards.location-text] a task id that a buyer chose is escaped in Location', async () => {
  const task_id = 'täsk ✓/1\n';
  await control('force_create_media_buy_arm', { arm: 'submitted', task_id });
  const headers = { authorization: `Bearer ${tokenOf('acme')}`, 'content-type': 'application/json' };
  const body = JSON.stringify(order({ account: SANDBOX_ACCOUNT }));
  const begun = await fetch(`${seller.url}/api/v1/media-buys`, { method: 'POST', headers, body });
  expect(begun.status).toBe(202);
  const task = await fetch(seller.url + begun.headers.get('location'), { headers });
  expect(await task.json()).toMatchObject({ task_id });
});

test('[guards.outbound-ends] a receiver that switches protocols does not hold a call for ever', async () => {
  await using receiver = createServer((socket) =>
    socket.once('data', () =>
      socket.end('HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n'),
    ),
  );
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  let outcome: unknown;
  const settle = (value: unknown) => void (outcome = value);
  seller.agent.outbound
    .fetch(`http://127.0.0.1:${(receiver.address() as AddressInfo).port}/`)
    .then(settle, settle);
  await expect.poll(() => outcome).toMatchObject({ reason: 'unreachable' });
});
