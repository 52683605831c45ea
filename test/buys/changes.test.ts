import { afterAll, beforeAll, expect, test } from 'vitest';
import { adminAt } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { banner, displayPackage, inDays, order, write } from '../support/buyer.ts';
import { activeOrder, readBack, update, updatePackage } from './buying.ts';
import { startReceiver } from '../support/receiver.ts';
import { recordingAdapter } from './recording-adapter.ts';

const adServer = recordingAdapter();
const held = (buy: any) => adServer.orders.get(buy.media_buy_id)!;

let agent: TestAgent;
beforeAll(async () => {
  agent = await startTestAgent({
    adapter: adServer.adapter,
    adapterConfig: { mock: {}, sync: { driftSeconds: 1 } },
    timing: { pollMs: 50 },
  });
});
afterAll(() => agent.close());

test('[change.budget-arrives] a raise shows on the ad server, the package and the total', async () => {
  const buy = await agent.call(
    'create_media_buy',
    order({ packages: [displayPackage({ budget: 19_000 }), displayPackage({ budget: 1000 })] }),
  );
  const answer = await agent.call('update_media_buy', updatePackage(buy, { budget: 30_000 }));
  expect(answer).toMatchObject({
    revision: 2,
    total_budget: 31_000,
    affected_packages: [{ budget: 30_000 }],
  });
  expect(await readBack(agent, buy, { include_history: 5 })).toMatchObject({
    total_budget: 31_000,
    packages: [{ budget: 30_000 }, { budget: 1000 }],
    history: [
      { revision: 2, action: 'updated_budget' },
      { revision: 1, action: 'created' },
    ],
  });
  expect(held(buy).packages[0]).toMatchObject({ budget: { amount: '30000' }, goal: 2_400_000 });
});

test('[change.dates-arrive] a later end moves the packages that ran to the end, and no other', async () => {
  const [short, end_time] = [inDays(5), inDays(37)];
  const buy = await agent.call(
    'create_media_buy',
    order({ packages: [displayPackage(), displayPackage({ end_time: short })] }),
  );
  await agent.call('update_media_buy', update(buy, { end_time }));
  expect(held(buy).packages.map(({ endTime }) => endTime)).toEqual([end_time, short]);
});

test('[change.packages] packages are added and canceled one by one', async () => {
  const buy = await agent.call('create_media_buy', activeOrder());
  await agent.call('update_media_buy', update(buy, { new_packages: [displayPackage({ budget: 700 })] }));
  expect(await agent.call('update_media_buy', updatePackage(buy, { canceled: true }))).toMatchObject({
    media_buy_status: 'active',
    total_budget: 700,
  });
  expect(held(buy).packages).toMatchObject([{ canceled: true, creatives: [] }, { canceled: false }]);
  expect((await agent.refusal('update_media_buy', updatePackage(buy, { budget: 200 }))).code).toBe(
    'INVALID_STATE',
  );
});

test('[change.cancel-twice] a canceled buy refuses a second cancel and every other change', async () => {
  const buy = await agent.call('create_media_buy', activeOrder());
  const canceled = await agent.call(
    'update_media_buy',
    update(buy, { canceled: true, cancellation_reason: 'Plans changed', paused: true }),
  );
  expect(canceled).toMatchObject({
    media_buy_status: 'canceled',
    valid_actions: [],
    cancellation: { canceled_by: 'buyer', reason: 'Plans changed' },
    message: expect.stringContaining('paused'),
  });
  expect(held(buy).canceled).toBe(true);
  expect((await agent.refusal('update_media_buy', update(buy, { canceled: true }))).code).toBe(
    'NOT_CANCELLABLE',
  );
  expect((await agent.refusal('update_media_buy', update(buy, { paused: true }))).code).toBe('INVALID_STATE');
});

test('[change.revision] of changes racing on one revision, one wins and the ad server has that one', async () => {
  const buy = await agent.call('create_media_buy', order());
  const raced = await Promise.allSettled(
    [200, 300, 400, 500].map((budget) =>
      agent.call('update_media_buy', { ...updatePackage(buy, { budget }), revision: 1 }),
    ),
  );
  const [won, ...others] = raced.flatMap((result) => (result.status === 'fulfilled' ? result.value : []));
  expect(others).toEqual([]);
  expect(
    raced.filter((result) => result.status === 'rejected' && result.reason.message.includes('"CONFLICT"')),
  ).toHaveLength(3);
  expect(held(buy).packages[0]!.budget.amount).toBe(String(won.total_budget));
});

test('[change.hold-is-latent] a buy made paused waits for creatives, and then shows as paused', async () => {
  const buy = await agent.call('create_media_buy', order({ paused: true }));
  expect(buy).toMatchObject({
    media_buy_status: 'pending_creatives',
    valid_actions: expect.arrayContaining(['resume']),
  });
  expect(
    (await agent.call('update_media_buy', updatePackage(buy, { creatives: [banner()] }))).media_buy_status,
  ).toBe('paused');
  expect((await agent.call('update_media_buy', update(buy, { paused: false }))).media_buy_status).toBe(
    'active',
  );
  expect(held(buy).packages[0]).toMatchObject({ paused: false, creatives: [{ id: 'banner' }] });
});

test('[change.creative-synced-later] a creative assigned before it exists serves once it is synced', async () => {
  const buy = await agent.call(
    'create_media_buy',
    order({ packages: [displayPackage({ creative_assignments: [{ creative_id: 'late' }] })] }),
  );
  expect(buy).toMatchObject({
    media_buy_status: 'pending_creatives',
    message: expect.stringContaining('late'),
  });
  await agent.call('sync_creatives', write({ creatives: [banner({ creative_id: 'late' })] }));
  expect((await readBack(agent, buy)).status).toBe('active');
  expect(held(buy).packages[0]!.creatives).toMatchObject([{ id: 'late' }]);
});

test('[change.creative-synced-meanwhile] a creative synced while its buy is being booked is not missed', async () => {
  adServer.after.createBuy = () =>
    agent.call('sync_creatives', write({ creatives: [banner({ creative_id: 'racing' })] }));
  const buy = await agent.call(
    'create_media_buy',
    order({ packages: [displayPackage({ creative_assignments: [{ creative_id: 'racing' }] })] }),
  );
  adServer.after.createBuy = undefined;
  await expect.poll(async () => (await readBack(agent, buy)).status).toBe('active');
});

test('[change.clock] the clock starts and ends a buy, and one final report follows', async () => {
  using receiver = await startReceiver();
  const reporting_webhook = {
    url: receiver.url,
    reporting_frequency: 'monthly',
    authentication: { schemes: ['Bearer'], credentials: 'r'.repeat(32) },
  };
  const buy = await agent.call('create_media_buy', activeOrder({ start_time: inDays(1), reporting_webhook }));
  expect(buy.media_buy_status).toBe('pending_start');
  // Moves the whole flight into the past, as waiting would.
  const rewind = (field: string, column: string, at: string) =>
    agent.database.query(
      `UPDATE media_buys SET document = document || jsonb_build_object('${field}', $2::text), ${column} = $3, next_status_at = $3 WHERE id = $1`,
      [buy.media_buy_id, at, at],
    );
  const listed = async (status_filter: string) =>
    (await agent.call('get_media_buys', { status_filter })).media_buys.map(
      ({ media_buy_id }: any) => media_buy_id,
    );
  await rewind('startTime', 'start_time', inDays(-2));
  expect(await readBack(agent, buy)).toMatchObject({ status: 'active', revision: 2 });
  expect(await listed('active')).toContain(buy.media_buy_id);
  expect(await listed('pending_start')).not.toContain(buy.media_buy_id);
  await audited(agent, 'media_buy.status_changed');
  await rewind('endTime', 'end_time', inDays(-1));
  expect(await readBack(agent, buy)).toMatchObject({ status: 'completed', revision: 3 });
  await expect
    .poll(() => receiver.received.map(({ body }) => body).join())
    .toContain('"notification_type":"final"');
  expect(await readBack(agent, buy, { include_history: 1 })).toMatchObject({
    revision: 3,
    history: [{ action: 'completed' }],
  });
  expect(await agent.database.query('SELECT sent, due_at FROM report_schedules')).toEqual([
    { sent: 1, due_at: null },
  ]);
  expect(receiver.received).toHaveLength(1);
});

test('[change.seller-cancel-is-told] a cancel in the console reaches the ad server and the buyer', async () => {
  using receiver = await startReceiver();
  const buy = await agent.call(
    'create_media_buy',
    activeOrder({ push_notification_config: { url: receiver.url } }),
  );
  await adminAt(agent.url).call(`POST /media-buys/${buy.media_buy_id}/cancel`, { reason: 'Unpaid' });
  expect(held(buy).canceled).toBe(true);
  await expect
    .poll(() => receiver.received.map(({ json }) => json))
    .toMatchObject([
      {
        result: {
          media_buy_id: buy.media_buy_id,
          media_buy_status: 'canceled',
          cancellation: { canceled_by: 'seller', reason: 'Unpaid' },
        },
      },
    ]);
});

test('[change.drift] a pause, an edit and a cancel on the ad server reach the buyer, the trail and a metric', async () => {
  const buy = await agent.call('create_media_buy', activeOrder());
  const [packageId, endTime] = [buy.packages[0].package_id, inDays(50)];
  adServer.reported.edits = [
    { packageId, state: 'paused', budget: { amount: '4000', currency: 'USD' }, endTime },
  ];
  await expect
    .poll(() => readBack(agent, buy))
    .toMatchObject({ status: 'paused', revision: 2, total_budget: 4000, end_time: endTime });
  expect((await audited(agent, 'media_buy.drifted'))[0].details.summary).toContain('4000 USD');
  await expect.poll(agent.metrics).toContain('avails_drift_total{field="paused"} 1');
  adServer.reported.edits = [{ packageId, state: 'live' }];
  await expect.poll(() => readBack(agent, buy)).toMatchObject({ status: 'active' });
  adServer.reported.edits = [{ packageId, state: 'canceled' }];
  await expect
    .poll(() => readBack(agent, buy))
    .toMatchObject({ status: 'canceled', cancellation: { canceled_by: 'seller' } });
});

test('[change.seller-pause-holds] what staff paused, only staff resume', async () => {
  const buy = await agent.call('create_media_buy', activeOrder());
  const asStaff = (verb: string) =>
    adminAt(agent.url).call(`POST /media-buys/${buy.media_buy_id}/${verb}`, {});
  await asStaff('pause');
  expect((await readBack(agent, buy)).valid_actions).not.toContain('resume');
  expect(await agent.refusal('update_media_buy', update(buy, { paused: false }))).toMatchObject({
    code: 'ACTION_NOT_ALLOWED',
    details: { reason: 'not_supported_on_buy' },
  });
  expect(held(buy).paused).toBe(true);
  await asStaff('resume');
  await agent.call('update_media_buy', update(buy, { paused: true }));
  expect((await agent.call('update_media_buy', update(buy, { paused: false }))).media_buy_status).toBe(
    'active',
  );
});
