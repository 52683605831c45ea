import { afterAll, beforeAll, expect, test } from 'vitest';
import { startReceiver } from '../support/receiver.ts';
import { adminAt, signInAs } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { banner, displayPackage, order, write } from '../support/buyer.ts';

const users = ['ann', 'bo'].map((name) => ({ email: `${name}@harbornews.example`, role: 'Approver' }));
const tenant = { approvals: { mediaBuys: 'Manual', creatives: 'Manual' }, console: { users } };
const SECRET = 'a-webhook-secret-of-at-least-32-characters';

let one: TestAgent;
let admin: ReturnType<typeof adminAt>;
beforeAll(async () => {
  one = await startTestAgent({ tenant });
  admin = adminAt(one.url);
});
afterAll(() => one.close());

const newest = async (client: typeof admin, kind: string) =>
  (await client.call(`GET /approvals?status=waiting&kind=${kind}`)).items[0];
const hook = (url: string) => ({
  push_notification_config: { url, authentication: { schemes: ['Bearer'], credentials: SECRET } },
});

test('[admin.approve-once] two people who approve at once, on two replicas, book once', async () => {
  await using two = await startTestAgent({ tenant, database: one.database });
  using buyer = await startReceiver();
  await one.call('create_media_buy', order(hook(buyer.url)));
  const approval = await newest(admin, 'mediaBuy');
  expect(approval).toMatchObject({ advertiserName: 'Acme Outdoor', details: { budget: { amount: '5000' } } });

  const people = [await signInAs(one, users[0]!.email), await signInAs(two, users[1]!.email)];
  const answers = await Promise.all(
    people.map((person) => person.send(`POST /approvals/${approval.id}/approve`)),
  );
  expect(answers.map(({ status }) => status).toSorted((a, b) => a - b)).toEqual([200, 409]);
  await expect.poll(() => buyer.received.map(({ json }) => json.status)).toContain('completed');
  expect((await admin.call('GET /media-buys')).items).toMatchObject([{ id: approval.subjectId }]);
  expect(await audited(one, 'approval.approved')).toMatchObject([
    { principal: { id: expect.stringMatching(/^user:/) } },
  ]);

  const shown = [
    approval,
    await admin.call(`GET /approvals/${approval.id}`),
    await admin.call(`GET /media-buys/${approval.subjectId}`),
    await admin.call('GET /webhooks'),
    await admin.call('GET /audit'),
  ];
  expect(shown[1].task).toEqual({ status: 'completed' });
  expect(JSON.stringify(shown)).not.toContain(SECRET);
});

test('[admin.reject] a rejection needs a reason, and the buyer is told it', async () => {
  using buyer = await startReceiver();
  await one.call('create_media_buy', order(hook(buyer.url)));
  const { id } = await newest(admin, 'mediaBuy');
  expect(await admin.refusal(`POST /approvals/${id}/reject`, { reason: ' ' })).toMatchObject({
    problems: [{ path: ['reason'] }],
  });
  await admin.call(`POST /approvals/${id}/reject`, { reason: 'Sold out in May.' });
  await expect.poll(() => buyer.received.at(-1)?.body).toContain('Sold out in May.');
  expect(await admin.refusal('POST /approvals/apr_none/approve')).toMatchObject({ status: 404 });
});

test('[admin.preview] a creative is previewed in a sandbox, and can be approved and taken down', async () => {
  await one.call('sync_creatives', write({ creatives: [banner({ creative_id: '..' })] }));
  const { id } = await newest(admin, 'creative');
  const preview = await admin.send('GET /creatives/preview?advertiserId=acme&id=..');
  expect(await preview.text()).toContain('autumn.png');
  expect(preview.headers.get('content-security-policy')).toMatch(/^sandbox (?!.*allow-same-origin)/);

  const status = async () => (await one.call('list_creatives')).creatives[0].status;
  await admin.call(`POST /approvals/${id}/approve`);
  expect(await status()).toBe('approved');
  await admin.call('POST /creatives/status', {
    advertiserId: 'acme',
    id: '..',
    status: 'suspended',
    reason: 'A complaint.',
  });
  expect(await status()).toBe('suspended');
});

test("[admin.hand-off] a hand-off takes the ad server's ids, and then delivery entered by hand", async () => {
  await using byHand = await startTestAgent({ adapterConfig: { manual: {} } });
  const staff = adminAt(byHand.url);
  await byHand.call('create_media_buy', order({ packages: [displayPackage()] }));
  const { id, subjectId, details } = await newest(staff, 'handOff');
  const [packageId] = details.packageIds;
  expect(await staff.refusal(`POST /approvals/${id}/approve`)).toMatchObject({ status: 400 });
  await staff.call(`POST /approvals/${id}/approve`, {
    ids: { orderId: 'O-1', packages: { [packageId]: 'L-1' } },
  });
  await audited(byHand, 'media_buy.created');

  const { delivery } = await staff.call(`GET /media-buys/${subjectId}`);
  const row = { packageId, day: delivery.days.at(-1).day, impressions: 8000, spend: 100.1 };
  await staff.call(`PUT /media-buys/${subjectId}/delivery`, { rows: [row] });
  expect(await staff.call(`GET /media-buys/${subjectId}`)).toMatchObject({
    adServer: { orderId: 'O-1' },
    spend: { amount: '100.1', currency: 'USD' },
    packages: [{ adServerId: 'L-1', goal: 400_000, delivered: { impressions: 8000 } }],
  });
  const { applied } = await staff.call(`POST /media-buys/${subjectId}/pause`);
  expect([applied, (await staff.call(`GET /media-buys/${subjectId}`)).paused]).toEqual([false, false]);
});
