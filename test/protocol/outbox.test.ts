import { createHmac } from 'node:crypto';
import {
  InMemoryReplayStore,
  InMemoryRevocationStore,
  StaticJwksResolver,
  verifyWebhookSignature,
} from '@adcp/sdk/signing/server';
import { afterAll, expect, test } from 'vitest';
import type { WebhookTarget } from '../../agent/model/task.ts';
import { MOST_ATTEMPTS } from '../../agent/outbox/deliver.ts';
import {
  queueReportWebhook,
  queueSlackMessage,
  retryDelivery,
  webhookActivityOf,
} from '../../agent/outbox/index.ts';
import { transaction } from '../../agent/store/database.ts';
import { selectDeliveries } from '../../agent/store/outbox.ts';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { startReceiver } from '../support/receiver.ts';
import { get } from './http.ts';

const shared = await startTestAgent();
afterAll(shared.close);

const report = (mediaBuyId: string, target: WebhookTarget, sequence_number = 1) => ({
  advertiserId: 'acme',
  mediaBuyId,
  target,
  context: { campaign: 'Größe 日本 🏕' },
  report: { notification_type: 'scheduled', sequence_number, aggregated_totals: {} },
});

const queue = ({ agent }: TestAgent, ...what: Parameters<typeof report>) =>
  queueReportWebhook(agent, agent.db, report(...what));
const deliveryOf = async ({ agent }: TestAgent, mediaBuyId: string) =>
  (await selectDeliveries(agent.db, { mediaBuyId }, 1))[0]!;
const stateOf = (mediaBuyId: string, agent = shared) =>
  expect.poll(async () => (await deliveryOf(agent, mediaBuyId)).state);

test('[webhook.signed] each attempt verifies over its raw bytes with the published key, and is the same event', async () => {
  const statuses = [503, 404, 200];
  using receiver = await startReceiver(() => statuses.shift());
  await queue(shared, 'signed', {
    url: `${receiver.url}/h%c3%a9/3f2b8c1e9d7a4c5b8e6f0a1b?key=secret`,
    token: 'sixteen-characters',
  });
  const received = await receiver.waitFor(3);

  const jwks = new StaticJwksResolver((await get(`${shared.url}/.well-known/jwks.json`)).json.keys);
  const stores = {
    jwks,
    replayStore: new InMemoryReplayStore(),
    revocationStore: new InMemoryRevocationStore(),
  };
  for (const request of received)
    expect(await verifyWebhookSignature(request, stores)).toMatchObject({ status: 'verified' });
  expect(new Set(received.map(({ body }) => body)).size).toBe(1);
  expect(received[0]!.json).toMatchObject({
    task_type: 'media_buy_delivery',
    token: 'sixteen-characters',
    context: { campaign: 'Größe 日本 🏕' },
  });
  expect(received[0]!.json.result).toEqual({ notification_type: 'scheduled', sequence_number: 1 });

  await stateOf('signed').toBe('delivered');
  const activity = await webhookActivityOf(shared.agent, 'signed', 10);
  for (const record of activity) await assertSchema('core/webhook-activity-record.json', record);
  const same = {
    idempotency_key: received[0]!.json.idempotency_key,
    url: `${receiver.url}/h%c3%a9/redacted`,
  };
  expect(activity).toMatchObject(
    [200, 404, 503].map((http_status_code, index) => ({ ...same, http_status_code, attempt: 3 - index })),
  );
});

test('[webhook.legacy-schemes] a buyer who gave a secret gets that scheme alone, and the secret is then forgotten', async () => {
  using receiver = await startReceiver();
  const credentials = 'a-shared-secret-of-32-characters';
  for (const scheme of ['HMAC-SHA256', 'Bearer'])
    await queue(shared, 'legacy', { url: receiver.url, authentication: { schemes: [scheme], credentials } });
  const [hmac, token] = await receiver.waitFor(2);
  const digest = createHmac('sha256', credentials)
    .update(`${hmac!.headers['x-adcp-timestamp'] as string}.${hmac!.body}`)
    .digest('hex');
  expect([hmac!.headers['x-adcp-signature'], token!.headers.authorization]).toEqual([
    `sha256=${digest}`,
    `Bearer ${credentials}`,
  ]);
  expect([hmac!.headers.signature, token!.headers.signature, hmac!.headers.authorization]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  await stateOf('legacy').toBe('delivered');
  expect(JSON.stringify([await shared.database.query('SELECT * FROM outbox'), shared.logs])).not.toContain(
    credentials,
  );
});

test("[webhook.in-order] a buy's messages wait for each other, and for no other buy's", async () => {
  let otherArrived = false;
  using receiver = await startReceiver(({ url }) => {
    otherArrived ||= url.endsWith('/other');
    return otherArrived ? 200 : 500;
  });
  for (const sequence of [1, 2, 3]) await queue(shared, 'ordered', { url: `${receiver.url}/one` }, sequence);
  await receiver.waitFor(1);
  await queue(shared, 'other', { url: `${receiver.url}/other` }, 9);
  await stateOf('ordered').toBe('delivered');
  expect(receiver.received.map(({ json }) => json.result.sequence_number).join('')).toMatch(/^1+91+23$/);
});

test('[webhook.dead-letter] a message is given up after its last attempt, shows in metrics, and can be sent again', async () => {
  let status = 500;
  using receiver = await startReceiver(() => status);
  await transaction(shared.agent.db, async (tx) => {
    await queueReportWebhook(shared.agent, tx, report('dead', { url: receiver.url }));
    await tx
      .updateTable('jobs' as never)
      .set({ attempts: MOST_ATTEMPTS - 1 })
      .where('lane' as never, '=', 'webhook:dead' as never)
      .execute();
  });
  await stateOf('dead').toBe('dead');
  await expect.poll(shared.metrics).toContain('avails_outbox_depth{channel="webhook",state="dead"} 1');

  status = 200;
  const { id } = await deliveryOf(shared, 'dead');
  const retry = () => transaction(shared.agent.db, (tx) => retryDelivery(shared.agent, tx, id));
  expect([await retry(), await retry()]).toEqual([true, false]);
  await stateOf('dead').toBe('delivered');
  expect(receiver.received.map(({ body }) => body)).toEqual([
    receiver.received[0]!.body,
    receiver.received[0]!.body,
  ]);
});

test('[webhook.final-refusal] a receiver that refuses the signature is not tried again', async () => {
  using receiver = await startReceiver(
    (_, response) =>
      void response
        .writeHead(401, { 'www-authenticate': 'Signature error="webhook_signature_key_unknown"' })
        .end(),
  );
  await queue(shared, 'refused', { url: receiver.url });
  await stateOf('refused').toBe('dead');
  expect(receiver.received).toHaveLength(1);
});

test('[webhook.durable] a restart sends what was pending, and neither what was delivered nor what was rolled back', async () => {
  let up = false;
  using receiver = await startReceiver(({ url }) => (up || url.endsWith('/sent') ? 200 : 503));
  await using before = await startTestAgent();
  const undone = transaction(before.agent.db, async (tx) => {
    await queueReportWebhook(before.agent, tx, report('undone', { url: `${receiver.url}/undone` }));
    throw new Error('Rolled back.');
  });
  await expect(undone).rejects.toThrow('Rolled back.');
  for (const name of ['pending', 'sent']) await queue(before, name, { url: `${receiver.url}/${name}` });
  await expect.poll(() => receiver.received.some(({ url }) => url.endsWith('/sent'))).toBe(true);
  await before.stop();

  [up, receiver.received.length] = [true, 0];
  await using after = await startTestAgent({ database: before.database });
  await stateOf('pending', after).toBe('delivered');
  expect((await deliveryOf(after, 'sent')).state).toBe('delivered');
  expect(receiver.received.map(({ url }) => url)).toEqual([`${receiver.url}/pending`]);
});

test("[slack.delivered] a Slack message is retried, is not held to buyers' ranges, and its URL is kept nowhere", async () => {
  const statuses = [429, 200];
  using slack = await startReceiver(() => statuses.shift() ?? 200);
  await using agent = await startTestAgent({
    tenant: {
      outbound: {},
      notifications: { slack: { webhookUrlSecretRef: { name: 'slack', key: 'url' } } },
    },
    secrets: { 'slack/url': `${slack.url}/services/secret-path\n` },
  });
  await queueSlackMessage(agent.agent, agent.agent.db, { text: 'Booked' });
  expect(await slack.waitFor(2)).toMatchObject(
    [1, 2].map(() => ({ url: `${slack.url}/services/secret-path`, json: { text: 'Booked' } })),
  );
  expect(JSON.stringify([await agent.database.query('SELECT * FROM outbox'), agent.logs])).not.toContain(
    'secret-path',
  );
});
