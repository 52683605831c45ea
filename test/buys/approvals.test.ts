import { expect, test } from 'vitest';
import { adminAt } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';
import { banner, displayPackage, order } from '../support/buyer.ts';
import { activeOrder, decide, finished, readBack, update, updatePackage, waiting } from './buying.ts';
import { only, recordingAdapter } from './recording-adapter.ts';

async function start(tenant: Record<string, unknown> = {}, capabilities?: object) {
  const adServer = recordingAdapter(capabilities);
  return { ...(await startTestAgent({ adapter: adServer.adapter, tenant })), adServer };
}

const manual = { approvals: { mediaBuys: 'Manual' } };

test('[approval.manual] [approval.then-pause] a buy waits for a person, is booked once, and then pauses at once', async () => {
  await using agent = await start(manual);
  const task = await agent.call('create_media_buy', activeOrder());
  expect(task.status).toBe('submitted');
  expect(agent.adServer.calls).toEqual([]);
  const route = `POST /approvals/${(await waiting(agent)).id}/approve`;
  const both = await Promise.all([1, 2].map(() => adminAt(agent.url).send(route, {})));
  expect(both.map(({ status }) => status).sort((a, b) => a - b)).toEqual([200, 409]);
  const { result: buy } = await finished(agent, task);
  expect((await agent.call('update_media_buy', update(buy, { paused: true }))).media_buy_status).toBe(
    'paused',
  );
  expect([...agent.adServer.orders.values()]).toMatchObject([{ id: buy.media_buy_id, paused: true }]);
});

test('[approval.rejected] a rejected buy tells the buyer why, and never reaches the ad server', async () => {
  await using agent = await start(manual);
  const task = await agent.call('create_media_buy', order());
  await decide(agent, 'reject', { reason: 'Sold out' });
  expect(await finished(agent, task)).toMatchObject({
    status: 'rejected',
    error: { message: expect.stringContaining('Sold out') },
  });
  expect(agent.adServer.calls).toEqual([]);
});

test('[approval.review-above] a total over the threshold waits, however it got there', async () => {
  await using agent = await start();
  expect(
    (await agent.call('create_media_buy', order({ packages: [displayPackage({ budget: 100_000 })] }))).status,
  ).toBe('completed');
  const buy = await agent.call(
    'create_media_buy',
    order({ packages: [displayPackage({ budget: 40_000 }), displayPackage({ budget: 40_000 })] }),
  );
  // Either raise alone is under the threshold.
  const raises = await Promise.all(
    buy.packages.map(({ package_id }: any) =>
      agent.call('update_media_buy', update(buy, { packages: [{ package_id, budget: 55_000 }] })),
    ),
  );
  expect(raises.map(({ status }) => status).sort((a, b) => a.localeCompare(b))).toEqual([
    'completed',
    'submitted',
  ]);
  expect((await readBack(agent, buy)).total_budget).toBe(95_000);
  await decide(agent, 'approve');
  expect(
    (
      await finished(
        agent,
        raises.find(({ task_id }) => task_id),
      )
    ).result.total_budget,
  ).toBe(110_000);
  expect((await agent.call('update_media_buy', updatePackage(buy, { budget: 54_000 }))).status).toBe(
    'completed',
  );
});

test('[approval.withdrawn] a raise that waits is dropped when the buy is canceled', async () => {
  await using agent = await start();
  const buy = await agent.call('create_media_buy', order());
  const task = await agent.call('update_media_buy', updatePackage(buy, { budget: 200_000 }));
  await agent.call('update_media_buy', update(buy, { canceled: true }));
  expect(await finished(agent, task)).toMatchObject({ status: 'failed', error: { code: 'INVALID_STATE' } });
});

test('[approval.own-terms] measurement terms that the product does not state wait for a person', async () => {
  await using agent = await start();
  const measurement_terms = {
    billing_measurement: { vendor: { domain: 'counter.example' }, max_variance_percent: 10 },
  };
  const task = await agent.call(
    'create_media_buy',
    order({ packages: [displayPackage({ measurement_terms })] }),
  );
  await decide(agent, 'approve');
  expect((await finished(agent, task)).result.packages).toMatchObject([{ measurement_terms }]);
});

test('[approval.creative] a buy waits for its creative, and stops serving it when it is rejected later', async () => {
  await using agent = await start({ approvals: { creatives: 'Manual' } });
  const buy = await agent.call('create_media_buy', activeOrder());
  const served = () => agent.adServer.orders.get(buy.media_buy_id)!.packages[0]!.creatives;
  expect([buy.media_buy_status, served()]).toEqual(['pending_creatives', []]);
  await decide(agent, 'approve');
  await expect.poll(() => readBack(agent, buy)).toMatchObject({ status: 'active', health: 'ok' });
  expect(served()).toMatchObject([{ id: 'banner' }]);

  await agent.call('update_media_buy', update(buy, { paused: true }));
  const changed = banner();
  changed.assets.image_main.url += '?v=2';
  await agent.call('update_media_buy', updatePackage(buy, { creatives: [changed] }));
  expect(served()).toEqual([]);
  await decide(agent, 'reject', { reason: 'Misleading' });
  expect(await readBack(agent, buy)).toMatchObject({
    status: 'paused',
    health: 'impaired',
    packages: [{ creative_approvals: [{ approval_status: 'rejected', rejection_reason: 'Misleading' }] }],
  });
});

test("[approval.hand-off] [delivery.entered] an adapter's hand-off holds the buy until a person gives its ids, and delivery is entered", async () => {
  await using agent = await start({}, { deliveryEnteredByHand: true });
  const handOff = { title: 'Enter the order', instructions: 'Type it in.', details: {}, needsIds: true };
  agent.adServer.before.createBuy = (call) => call.handedBack?.ids ?? { handOff };
  const task = await agent.call('create_media_buy', activeOrder());
  const { id, details } = await waiting(agent);
  const [packageId] = details.packageIds as string[];
  const admin = adminAt(agent.url);
  expect(
    (await admin.refusal(`POST /approvals/${id}/approve`, { ids: { orderId: '77', packages: {} } })).message,
  ).toContain(packageId);
  await decide(agent, 'approve', { ids: { orderId: '77', packages: { [packageId!]: '78' } } });
  const { result: buy } = await finished(agent, task);

  const day = new Intl.DateTimeFormat('sv-SE', { timeZone: 'America/New_York' }).format(
    new Date(buy.start_time),
  );
  await admin.call(`PUT /media-buys/${buy.media_buy_id}/delivery`, {
    rows: [{ packageId, day, impressions: 800, spend: 10 }],
  });
  expect((await agent.call('get_media_buy_delivery')).aggregated_totals).toMatchObject({
    impressions: 800,
    spend: 10,
  });

  agent.adServer.before.updateBuy = only(1, () => ({ handOff: { ...handOff, needsIds: false } }));
  const raise = await agent.call('update_media_buy', updatePackage(buy, { budget: 6000 }));
  await decide(agent, 'reject', { reason: 'No room' });
  expect((await finished(agent, raise)).error.message).toContain('No room');
  expect((await readBack(agent, buy)).total_budget).toBe(5000);
});
