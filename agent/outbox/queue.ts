import { randomUUID } from 'node:crypto';
import type { Agent } from '../agent.ts';
import { newId, publicId } from '../model/ids.ts';
import type { Body } from '../model/json.ts';
import type { Message } from '../model/message.ts';
import type { Task, WebhookTarget } from '../model/task.ts';
import { taskEvent, transportOf, viewOf } from '../model/wire/a2a.ts';
import { protocolOf, taskResponse } from '../model/wire/task.ts';
import { transaction } from '../store/database.ts';
import type { Database } from '../store/database.ts';
import { insertMessage } from '../store/outbox.ts';

export const REPORT = 'media_buy_delivery';

/** The message and its job commit together, and with the caller's change when `db` is its transaction. */
async function queue(agent: Agent, db: Database, message: Message): Promise<void> {
  if (!db.isTransaction) return transaction(db, (tx) => queue(agent, tx, message));
  const id = newId('msg');
  await insertMessage(db, id, message);
  await agent.jobs.enqueue(db, message.channel, { id }, { lane: message.lane });
}

function webhookTo(
  { url, authentication }: WebhookTarget,
  body: Body,
): Pick<Message, 'channel' | 'url' | 'credentials' | 'body'> {
  return { channel: 'webhook', url, credentials: { authentication }, body: JSON.stringify(body) };
}

/** The fields that every AdCP webhook begins with. `operationId` is for a buyer who gave none. */
const envelope = ({ operation_id, token }: WebhookTarget, operationId: string): Body => ({
  idempotency_key: randomUUID(),
  operation_id: operation_id ?? operationId,
  token,
});

/** Queues the webhooks for a task's new status: AdCP's, A2A's or both, as the buyer registered them. */
export async function queueTaskWebhook(agent: Agent, db: Database, task: Task): Promise<void> {
  const { type, status, advertiserId, mediaBuyId, origin } = task;
  const id = publicId(task.id);
  const about = { kind: type, advertiserId, mediaBuyId };
  if (origin.webhook) {
    const body = {
      ...envelope(origin.webhook, id),
      task_id: id,
      task_type: type,
      protocol: protocolOf(type),
      status,
      timestamp: task.updatedAt,
      message: task.error?.message,
      result: task.result || task.error ? taskResponse(task) : undefined,
      context: origin.context,
    };
    await queue(agent, db, { ...about, ...webhookTo(origin.webhook, body), lane: `webhook:${task.id}` });
  }
  const { push } = transportOf(task);
  if (!push) return;
  const [view, { token, authentication }] = [viewOf(task), push.target];
  const event = taskEvent(push.dialect, {
    ...view,
    data: { ...view.data, ...envelope(push.target, id), task_type: type },
  });
  await queue(agent, db, {
    ...about,
    ...webhookTo(push.target, event),
    credentials: { token, authentication },
    lane: `push:${task.id}`,
  });
}

/** Queues a scheduled delivery report. `report` is a get_media_buy_delivery answer with its notification fields. */
export function queueReportWebhook(
  agent: Agent,
  db: Database,
  delivery: {
    advertiserId: string;
    mediaBuyId: string;
    target: WebhookTarget;
    context?: unknown;
    report: Body;
  },
): Promise<void> {
  const { advertiserId, mediaBuyId, target, context } = delivery;
  // The spec keeps these totals out of webhooks.
  const { aggregated_totals: _, ...result } = delivery.report;
  const { notification_type, sequence_number } = result;
  const head = envelope(target, `report_${mediaBuyId}`);
  const timestamp = new Date().toISOString();
  const message = webhookTo(target, {
    ...head,
    task_id: newId('report'),
    task_type: REPORT,
    status: 'completed',
    timestamp,
    result,
    context,
  });
  const activity = {
    idempotency_key: head.idempotency_key,
    notification_type,
    sequence_number,
    payload_size_bytes: Buffer.byteLength(message.body),
  };
  return queue(agent, db, {
    ...message,
    kind: REPORT,
    advertiserId,
    mediaBuyId,
    activity,
    lane: `webhook:${mediaBuyId}`,
  });
}

/** Queues an account's notification. `body` is sent as it is, so it needs an `idempotency_key` of its own. */
export function queueAccountWebhook(
  agent: Agent,
  db: Database,
  { advertiserId, target, body }: { advertiserId: string; target: WebhookTarget; body: Body },
): Promise<void> {
  const kind = typeof body.notification_type === 'string' ? body.notification_type : 'account';
  const lane = `webhook:${JSON.stringify([advertiserId, body.account_id, body.subscriber_id])}`;
  return queue(agent, db, { ...webhookTo(target, body), kind, advertiserId, lane });
}

/** Queues a message for the tenant's Slack webhook. */
export function queueSlackMessage(agent: Agent, db: Database, body: Body): Promise<void> {
  return queue(agent, db, { channel: 'slack', kind: 'slack', lane: 'slack', body: JSON.stringify(body) });
}
