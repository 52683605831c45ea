import {
  CancelTaskRequest,
  GetTaskRequest,
  ListTasksRequest,
  TaskPushNotificationConfig,
  TaskState,
} from '@a2a-js/sdk-v1';
import type { Task } from '@a2a-js/sdk-v1';
import { afterAll, expect, test } from 'vitest';
import { PROFILE } from '../../agent/model/wire/a2a.ts';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { order } from '../support/buyer.ts';
import { startReceiver } from '../support/receiver.ts';
import { a2aClient, dataOf, invocation, olderA2aClient, olderDataOf, olderInvocation } from './clients.ts';
import { decide } from './decide.ts';
import { bearer, get, post, rpc } from './http.ts';

const tenant = { approvals: { mediaBuys: 'Manual' } };
const agent = await startTestAgent({ tenant });
const replica = await startTestAgent({ tenant, database: agent.database });
afterAll(() => replica.close().then(agent.close));
const [current, older, door] = [
  await a2aClient(agent.url),
  await olderA2aClient(agent.url),
  `${agent.url}/a2a`,
];

test('[a2a.one-card] the card is at every path that clients try, and lists the tools of a live buyer', async () => {
  const paths = [
    '/.well-known/agent-card.json',
    '/.well-known/agent.json',
    '/a2a/.well-known/agent-card.json',
  ];
  const [card, ...others] = await Promise.all(paths.map(async (path) => (await get(agent.url + path)).json));
  expect(others).toEqual([card, card]);
  expect([card.url, card.supportedInterfaces[0]]).toEqual([
    door,
    { url: door, protocolBinding: 'JSONRPC', protocolVersion: '1.0' },
  ]);
  const { tools } = (await post(`${agent.url}/mcp`, rpc('tools/list'))).json.result;
  expect(card.skills.map(({ id }: any) => id)).toEqual(tools.map(({ name }: any) => name));
  expect(JSON.stringify((await get(agent.url + paths[0], bearer('trial'))).json.skills)).toContain(
    'comply_test_controller',
  );
});

test('[a2a.durable-task] a task begun in 1.0 is the same task in 0.3, in MCP and on another replica', async () => {
  const begun = (await current.sendMessage(
    invocation('create_media_buy', order({ context: { mine: 1 } })),
  )) as Task;
  const { id, contextId } = begun;
  expect([begun.status!.state, dataOf(begun)]).toMatchObject([
    TaskState.TASK_STATE_SUBMITTED,
    { status: 'submitted', task_id: id },
  ]);
  const elsewhere = await olderA2aClient(replica.url);
  expect(await elsewhere.getTask({ id })).toMatchObject({
    kind: 'task',
    contextId,
    status: { state: 'submitted' },
  });
  expect(
    (await current.listTasks(ListTasksRequest.fromJSON({ status: 'TASK_STATE_SUBMITTED' }))).tasks,
  ).toMatchObject([{ id }]);
  await expect(current.cancelTask(CancelTaskRequest.fromJSON({ id }))).rejects.toThrow('cannot be canceled');

  await decide(replica, id, { approve: true });
  await expect.poll(async () => (await elsewhere.getTask({ id })).status.state).toBe('completed');
  const { result } = await replica.call('get_task_status', { task_id: id, include_result: true });
  expect(dataOf(await current.getTask(GetTaskRequest.fromJSON({ id })))).toMatchObject({
    media_buy_id: result.media_buy_id,
    context: { mine: 1 },
  });
});

test("[a2a.own-tasks] another advertiser's task looks like a missing one", async () => {
  const { task_id: id } = await agent.call('create_media_buy', order());
  for (const method of [
    'GetTask',
    'CancelTask',
    'tasks/get',
    'CreateTaskPushNotificationConfig',
    'ListTaskPushNotificationConfigs',
  ]) {
    const ask = async (taskId: string) =>
      JSON.stringify(
        (await post(door, rpc(method, { id: taskId, taskId, url: 'https://rival.example' }), bearer('rival')))
          .json,
      ).replaceAll(taskId, 'ID');
    expect(await ask(id)).toBe(await ask('task_missing'));
    expect(await ask(id)).toContain('-32001');
  }
  expect((await post(door, rpc('ListTasks'), bearer('rival'))).json.result.tasks).toEqual([]);
});

test('[a2a.push] each way of registering a webhook is answered in its own shape', async () => {
  using receiver = await startReceiver();
  const request = order({
    push_notification_config: { url: `${receiver.url}/adcp`, operation_id: 'op-1' },
    context: { mine: 'é' },
  });
  const pushNotificationConfig = { url: `${receiver.url}/a2a`, token: 'my-token' };
  const begun: any = await older.sendMessage(
    olderInvocation('create_media_buy', request, { pushNotificationConfig }),
  );
  expect([begun.status.state, olderDataOf(begun).status]).toEqual(['completed', 'submitted']);
  await decide(agent, begun.id, { approve: true });
  const [native, adcp] = (await receiver.waitFor(2)).toSorted((a, b) => a.url.localeCompare(b.url));

  await assertSchema('core/mcp-webhook-payload.json', adcp!.json);
  expect(adcp!.json).toMatchObject({
    task_id: begun.id,
    operation_id: 'op-1',
    status: 'completed',
    context: { mine: 'é' },
  });
  expect(native).toMatchObject({
    headers: { 'x-a2a-notification-token': 'my-token' },
    json: { kind: 'task', id: begun.id, status: { state: 'completed' } },
  });
  expect(olderDataOf(native!.json).media_buy_id).toBe(adcp!.json.result.media_buy_id);
});

test('[a2a.push] a webhook can be added to an open task, and hears of its rejection', async () => {
  using receiver = await startReceiver();
  const { task_id: taskId } = await agent.call('create_media_buy', order());
  const register = (url: string) =>
    current.createTaskPushNotificationConfig(
      TaskPushNotificationConfig.fromJSON({
        taskId,
        url,
        authentication: { scheme: 'Bearer', credentials: 'secret' },
      }),
    );
  await expect(register('http://10.0.0.1/')).rejects.toThrow('outside the ranges');
  await register(`${receiver.url}/first`);
  await older.deleteTaskPushNotificationConfig({ id: taskId, pushNotificationConfigId: 'default' });
  expect(await older.listTaskPushNotificationConfig({ id: taskId })).toEqual([]);
  await register(`${receiver.url}/second`);
  expect(await older.getTaskPushNotificationConfig({ id: taskId })).toEqual({
    taskId,
    pushNotificationConfig: { id: 'default', url: `${receiver.url}/second` },
  });

  await decide(agent, taskId, { approve: false, reason: 'Sold out.' });
  expect(await receiver.waitFor(1)).toMatchObject([
    {
      url: `${receiver.url}/second`,
      headers: { authorization: 'Bearer secret' },
      json: { task: { id: taskId, status: { state: 'TASK_STATE_REJECTED' } } },
    },
  ]);
});

const message = (...parts: object[]) =>
  rpc('SendMessage', { message: { messageId: '1', role: 'ROLE_USER', parts } });

test("[a2a.profile] under AdCP's profile the invocation completes, and the durable task is inside it", async () => {
  const headers = { ...bearer(), 'a2a-version': '1.0', 'a2a-extensions': PROFILE };
  const answer = await post(
    door,
    message({ text: 'Ignored' }, { data: { skill: 'create_media_buy', input: order() } }),
    headers,
  );
  expect(answer.headers.get('a2a-extensions')).toBe(PROFILE);
  expect(answer.json.result.task).toMatchObject({
    status: { state: 'TASK_STATE_COMPLETED' },
    artifacts: [{ parts: [{ data: { status: 'submitted' } }] }],
  });
  expect(
    (await post(door, message({ data: { skill: 'get_adcp_capabilities', parameters: {} } }), headers)).json
      .error.code,
  ).toBe(-32_602);
});

const CAPABILITIES = { data: { skill: 'get_adcp_capabilities', input: {} } };

test.for([
  ['text alone', message({ text: 'Buy me some ads' }), -32_602],
  ['two invocations', message(CAPABILITIES, CAPABILITIES), -32_602],
  ['an unknown skill', message({ data: { skill: 'get_coffee', input: {} } }), -32_602],
  ['no message', rpc('message/send'), -32_602],
  ['a NUL in an id', rpc('tasks/get', { id: 'a\0' }), -32_602],
  ['a stream', rpc('SendStreamingMessage'), -32_004],
  ['an unknown method', rpc('coffee/get'), -32_601],
  ['a batch', [message(CAPABILITIES)], -32_600],
] as const)('[a2a.protocol-errors] %s is a JSON-RPC error', async ([, body, code]) => {
  expect((await post(door, body)).json.error.code).toBe(code);
});
