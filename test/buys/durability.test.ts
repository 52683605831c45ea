import { expect, test } from 'vitest';
import { AdapterError } from '../../agent/model/ad-server/errors.ts';
import { forgetKeys } from '../../agent/protocol/forget-keys.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgentOptions } from '../support/agent.ts';
import { ACCOUNT, displayPackage, order } from '../support/buyer.ts';
import { startReceiver } from '../support/receiver.ts';
import { activeOrder, finished, readBack, update, updatePackage } from './buying.ts';
import { only, recordingAdapter } from './recording-adapter.ts';

async function start(options: TestAgentOptions = {}) {
  const adServer = recordingAdapter();
  const agent = await startTestAgent({ adapter: adServer.adapter, ...options });
  const buyCount = async () => (await agent.database.query('SELECT id FROM media_buys')).length;
  const replica = (more: TestAgentOptions = {}) =>
    startTestAgent({ adapter: adServer.adapter, database: agent.database, ...more });
  return { ...agent, adServer, buyCount, replica };
}

const failing = (kind: 'retry' | 'permanent') => () =>
  Promise.reject(new AdapterError(kind, 'The ad server said no.'));

test('[booking.retry-books-once] the same request on two replicas at once books once, and all get that answer', async () => {
  await using agent = await start();
  await using second = await agent.replica();
  const request = activeOrder();
  const answers = await Promise.all(
    [agent, second, agent, second].map((replica, index) =>
      replica.call('create_media_buy', { ...request, context: { index } }),
    ),
  );
  expect(new Set(answers.map(({ media_buy_id }) => media_buy_id)).size).toBe(1);
  expect(answers.filter(({ replayed }) => !replayed)).toHaveLength(1);
  expect(answers.map(({ context }) => context.index)).toEqual([0, 1, 2, 3]);
  expect([await agent.buyCount(), agent.adServer.orders.size]).toEqual([1, 1]);

  await agent.call('update_media_buy', update(answers[0], { canceled: true }));
  expect(await second.call('create_media_buy', request)).toMatchObject({
    replayed: true,
    media_buy_status: 'active',
    revision: 1,
  });
});

test('[booking.key-conflict] [booking.key-scope] a key belongs to one request, of one advertiser and account', async () => {
  await using agent = await start();
  const request = order();
  const other = { ...request, packages: [displayPackage({ budget: 200 })] };
  agent.adServer.before.createBuy = only(1, async () => {
    expect((await agent.refusal('create_media_buy', other)).code).toBe('IDEMPOTENCY_CONFLICT');
  });
  await agent.call('create_media_buy', request);
  expect((await agent.refusal('create_media_buy', other)).code).toBe('IDEMPOTENCY_CONFLICT');
  await agent.as('rival').call('create_media_buy', request);
  await agent.call('create_media_buy', { ...request, account: { ...ACCOUNT, operator: 'other.example' } });
  expect(await agent.buyCount()).toBe(3);
});

test('[booking.key-expires] a key past the replay window is refused, and not booked again', async () => {
  await using agent = await start();
  const request = order();
  await agent.call('create_media_buy', request);
  await agent.database.query("UPDATE idempotency_keys SET created_at = now() - interval '25 hours'");
  await forgetKeys.run(agent.agent, { signal: new AbortController().signal } as any);
  expect((await agent.refusal('create_media_buy', request)).code).toBe('IDEMPOTENCY_EXPIRED');
});

test('[booking.retried] an ad server that fails for a while is tried until it takes the buy', async () => {
  await using agent = await start();
  agent.adServer.after.createBuy = only(2, failing('retry'));
  expect((await agent.call('create_media_buy', activeOrder())).media_buy_status).toBe('active');
  expect(agent.adServer.orders.size).toBe(1);
});

test('[booking.failure-leaves-nothing] a booking that fails for good is abandoned, and its key is free', async () => {
  await using agent = await start();
  const request = activeOrder();
  agent.adServer.before.associateCreatives = only(1, failing('permanent'));
  agent.adServer.before.abandonBuy = only(1, failing('retry'));
  expect((await agent.refusal('create_media_buy', request)).message).toBe('The ad server said no.');
  expect([...agent.adServer.orders.values()]).toMatchObject([{ abandoned: true }]);
  expect(agent.adServer.calls.filter((name) => name === 'createBuy')).toHaveLength(1);
  expect(await agent.buyCount()).toBe(0);
  expect((await agent.call('create_media_buy', request)).replayed).toBeUndefined();
});

test('[booking.failed-change-is-undone] a change that fails after taking effect is taken back', async () => {
  await using agent = await start();
  const buy = await agent.call('create_media_buy', activeOrder());
  agent.adServer.after.updateBuy = only(1, failing('permanent'));
  await agent.refusal('update_media_buy', updatePackage(buy, { budget: 9000 }));
  expect(agent.adServer.orders.get(buy.media_buy_id)!.packages[0]!.budget.amount).toBe('5000');
  expect(await readBack(agent, buy)).toMatchObject({ total_budget: 5000, revision: 1 });
});

test('[booking.slow-gives-task] [booking.quick-sends-no-webhook] a slow booking gives a task and one webhook; a quick one gives neither', async () => {
  await using patient = await start();
  using receiver = await startReceiver();
  const hook = { push_notification_config: { url: receiver.url } };
  await patient.call('create_media_buy', order(hook));
  await using agent = await patient.replica({ timing: { answerWithinMs: 50 } });
  const gate = Promise.withResolvers<void>();
  patient.adServer.before.createBuy = () => gate.promise;
  const request = order(hook);
  const task = await agent.call('create_media_buy', request);
  expect(task).toMatchObject({ status: 'submitted' });
  expect(task.media_buy_id).toBeUndefined();
  expect((await agent.as('rival').refusal('get_task_status', { task_id: task.task_id })).code).toBe(
    'REFERENCE_NOT_FOUND',
  );
  gate.resolve();
  const { result } = await finished(agent, task);
  await expect
    .poll(() => receiver.received.map(({ json }) => json))
    .toMatchObject([{ task_id: task.task_id, result: { media_buy_id: result.media_buy_id } }]);
  expect(await agent.call('create_media_buy', request)).toMatchObject({
    status: 'submitted',
    task_id: task.task_id,
    replayed: true,
  });
  expect((await agent.call('list_tasks')).tasks).toMatchObject([
    { task_id: task.task_id, status: 'completed' },
  ]);
  expect((await agent.call('get_task', { task_id: task.task_id })).result.media_buy_id).toBe(
    result.media_buy_id,
  );
});

test('[booking.slow-gives-task] a task that another replica announces at the last moment is booked once, and told', async () => {
  await using agent = await start();
  using receiver = await startReceiver();
  agent.adServer.after.createBuy = () => agent.database.query('UPDATE tasks SET announced = true');
  const task = await agent.call(
    'create_media_buy',
    order({ push_notification_config: { url: receiver.url } }),
  );
  expect(task.status).toBe('submitted');
  expect(await receiver.waitFor(1)).toMatchObject([{ json: { task_id: task.task_id, status: 'completed' } }]);
  expect(agent.adServer.calls.filter((name) => name === 'createBuy')).toHaveLength(1);
  expect(await agent.buyCount()).toBe(1);
});

test('[booking.in-order] changes to one buy reach the ad server one at a time, in order', async () => {
  await using patient = await start();
  await using agent = await patient.replica({ timing: { answerWithinMs: 20 } });
  const buy = await patient.call('create_media_buy', order());
  const [gate, seen] = [Promise.withResolvers<void>(), [] as string[]];
  patient.adServer.before.updateBuy = (_, wanted) => (
    seen.push(`begin ${wanted.packages[0].budget.amount}`),
    gate.promise
  );
  patient.adServer.after.updateBuy = () => seen.push('end');
  let last;
  for (const budget of [200, 300, 400])
    last = await agent.call('update_media_buy', updatePackage(buy, { budget }));
  gate.resolve();
  expect((await finished(agent, last)).result).toMatchObject({ revision: 4, total_budget: 400 });
  expect(seen).toEqual(['begin 200', 'end', 'begin 300', 'end', 'begin 400', 'end']);
});

test('[booking.taken-over] another replica finishes a stuck booking, and the first then stores nothing', async () => {
  await using stuck = await start({ timing: { answerWithinMs: 20, pollMs: 600_000, leaseMs: 600_000 } });
  const [reached, gate] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
  stuck.adServer.after.createBuy = only(1, () => (reached.resolve(), gate.promise));
  const task = await stuck.call('create_media_buy', order());
  await reached.promise;
  await stuck.database.query("UPDATE jobs SET run_at = now() WHERE kind = 'change-buy'");
  await using second = await stuck.replica();
  expect((await finished(second, task)).status).toBe('completed');
  gate.resolve();
  await expect.poll(() => JSON.stringify(stuck.logs)).toContain('was taken over');
  expect([await stuck.buyCount(), stuck.adServer.orders.size]).toEqual([1, 1]);
});

test('[booking.dry-run] a dry run says so, and refuses to change a buy that really serves', async () => {
  await using live = await start();
  const real = await live.call('create_media_buy', order());
  await live.stop();
  await using dry = await live.replica({ adapterConfig: { mock: {}, dryRun: true } });
  const flags: boolean[] = [];
  live.adServer.before.createBuy = (call) => void flags.push(call.dryRun);
  expect((await dry.call('create_media_buy', order())).message).toContain('dry run');
  expect(flags).toEqual([true]);
  expect((await dry.refusal('update_media_buy', update(real, { paused: true }))).code).toBe(
    'CONFIGURATION_ERROR',
  );
});
