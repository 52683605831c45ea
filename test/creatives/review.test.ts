import { afterAll, expect, test, vi } from 'vitest';
import { SYSTEM } from '../../agent/model/audit.ts';
import { decideApproval } from '../../agent/sales/booking/decide.ts';
import { judgeCreative } from '../../agent/sales/trafficking/status.ts';
import { transaction } from '../../agent/store/database.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { displayPackage, order, SANDBOX_ACCOUNT, write } from '../support/buyer.ts';
import { bannerCalled, book, image, listed, readBuy, sync } from './samples.ts';
import { startWatchedAgent } from './watched-agent.ts';

const { agent, adServer } = await startWatchedAgent({ tenant: { approvals: { creatives: 'Manual' } } });
const automatic = await startTestAgent();
afterAll(() => Promise.all([agent.close(), automatic.close()]));

const waitingFor = async (id: string, on: TestAgent = agent) => {
  const rows = await on.agent.db
    .selectFrom('approvals')
    .select('id')
    .where('subject_id', '=', id)
    .where('status', '=', 'waiting')
    .execute();
  return rows.map((row) => row.id);
};
const approve = (approvalId: string) =>
  decideApproval(agent.agent, approvalId, { by: SYSTEM, approve: true });
const winter = (id: string) => bannerCalled(id, { assets: { image: image(300, 250, 'winter') } });
const eventually = (check: () => unknown) => vi.waitFor(check, 20_000);

test('[creative.manual-review] a creative serves only once a person has approved it', async () => {
  expect((await agent.call('get_adcp_capabilities')).media_buy.creative_approval_mode).toBe('require_human');
  const { buyId, packageId } = await book(agent, { creatives: [bannerCalled('reviewed')] });
  expect(await sync(agent, [bannerCalled('reviewed', { name: 'Renamed' })])).toMatchObject([
    { status: 'pending_review' },
  ]);
  expect(adServer.serving.has(packageId)).toBe(false);
  const waiting = await waitingFor('reviewed');
  expect(waiting).toHaveLength(1);
  await approve(waiting[0]!);
  await eventually(async () => expect(await readBuy(agent, buyId)).toMatchObject({ status: 'active' }));
  expect(adServer.serving.get(packageId)).toMatchObject([{ id: 'reviewed' }]);
});

test('[creative.review-follows-content] changed content does not serve on its old approval', async () => {
  const { buyId, packageId } = await book(agent, { creatives: [bannerCalled('changed')] });
  await approve((await waitingFor('changed'))[0]!);
  await agent.call('update_media_buy', write({ media_buy_id: buyId, paused: true }));
  expect(adServer.serving.get(packageId)).toHaveLength(1);
  expect(await sync(agent, [winter('changed')])).toMatchObject([{ status: 'pending_review' }]);
  expect(adServer.serving.get(packageId)).toEqual([]);
});

test('[creative.review-follows-content] a decision on an earlier version is refused', async () => {
  await sync(agent, [bannerCalled('switched')]);
  const [stale] = await waitingFor('switched');
  await sync(agent, [winter('switched')]);
  await expect(approve(stale!)).rejects.toMatchObject({ wire: { code: 'CONFLICT' } });
  expect(await listed(agent, 'switched')).toMatchObject({ status: 'pending_review' });
  expect(await waitingFor('switched')).toHaveLength(1);
});

test('[creative.review-follows-content] an approval that races a change never approves the new content', async () => {
  for (const id of ['race-1', 'race-2', 'race-3', 'race-4']) {
    await sync(agent, [bannerCalled(id)]);
    const [first] = await waitingFor(id);
    await Promise.all([
      sync(agent, [winter(id)]),
      approve(first!).catch((error) => expect(error.wire.code).toBe('CONFLICT')),
    ]);
    expect(await listed(agent, id)).toMatchObject({ status: 'pending_review', assets: winter(id).assets });
  }
});

test('[creative.rejected] the buyer reads why, cannot assign it, and a new sync asks again', async () => {
  await sync(agent, [bannerCalled('refused')]);
  await decideApproval(agent.agent, (await waitingFor('refused'))[0]!, {
    by: SYSTEM,
    approve: false,
    reason: 'Blurred.',
  });
  expect(await listed(agent, 'refused')).toMatchObject({ status: 'rejected', rejection_reason: 'Blurred.' });
  const packages = [displayPackage({ creative_assignments: [{ creative_id: 'refused' }] })];
  expect(await agent.refusal('create_media_buy', order({ packages }))).toMatchObject({
    code: 'CREATIVE_REJECTED',
  });
  expect(await sync(agent, [winter('refused')])).toMatchObject([
    { action: 'updated', status: 'pending_review' },
  ]);
  expect((await listed(agent, 'refused')).rejection_reason).toBeUndefined();
});

test('[creative.rejected] what a person took down is not approved again without one', async () => {
  await sync(automatic, [bannerCalled('banned')]);
  const move = { to: 'rejected', by: SYSTEM, reason: 'Misleading.' } as const;
  await transaction(automatic.agent.db, (tx) =>
    judgeCreative(automatic.agent, tx, { advertiserId: 'acme', sandbox: false }, 'banned', move),
  );
  await sync(automatic, [bannerCalled('other')], { delete_missing: true });
  expect(await sync(automatic, [bannerCalled('banned')])).toMatchObject([{ status: 'pending_review' }]);
  expect(await sync(automatic, [winter('banned')])).toMatchObject([{ status: 'pending_review' }]);
  expect(await waitingFor('banned', automatic)).toHaveLength(1);
});

const control = (scenario: string, params: object) =>
  automatic.call('comply_test_controller', { account: SANDBOX_ACCOUNT, scenario, params });

test('[creative.forced-status] the test controller follows the lifecycle, in the sandbox alone', async () => {
  const force = (creative_id: string, status: string) =>
    control('force_creative_status', { creative_id, status });
  await sync(automatic, [bannerCalled('live-only')]);
  expect(await force('live-only', 'rejected')).toMatchObject({ error: 'NOT_FOUND' });
  await book(automatic, { creatives: [bannerCalled('forced')] }, { account: SANDBOX_ACCOUNT });
  expect(await force('forced', 'archived')).toMatchObject({ error: 'INVALID_TRANSITION' });
  expect(await force('forced', 'suspended')).toMatchObject({
    previous_state: 'approved',
    current_state: 'suspended',
  });
  expect(await force('forced', 'processing')).toMatchObject({
    error: 'INVALID_TRANSITION',
    current_state: 'suspended',
  });
  const in30 = await listed(automatic, 'forced', { account: SANDBOX_ACCOUNT, adcp_version: '3.0' });
  expect(in30.status).toBe('pending_review');
});

test('[creative.seeded] a seed is repeatable, and one that differs is refused', async () => {
  const fixture = { status: 'rejected', format_id: { id: 'video_30s' } };
  const seed = (changes = {}) =>
    control('seed_creative', { creative_id: 'seeded', fixture: { ...fixture, ...changes } });
  expect([await seed(), await seed()]).toMatchObject([{ success: true }, { success: true }]);
  expect(await seed({ name: 'Other' })).toMatchObject({
    error: 'INVALID_PARAMS',
    error_detail: expect.stringContaining('name'),
  });
  expect(await listed(automatic, 'seeded', { account: SANDBOX_ACCOUNT })).toMatchObject(fixture);
  expect(await listed(automatic, 'seeded')).toBeUndefined();
});
