import type { Agent } from '../agent.ts';
import type { JobKind } from '../jobs/job.ts';
import type { Task, WebhookTarget } from '../sales/tasks/task.ts';
import type { Database } from '../store/database.ts';

export const outboxJobs: JobKind[] = [];

/** Queues the webhook for a task's new status, in the shape of the door that the task came through. */
export async function queueTaskWebhook(_agent: Agent, _db: Database, _task: Task): Promise<void> {}

/** Queues a scheduled delivery report. `report` is a get_media_buy_delivery answer with its notification fields. */
export async function queueReportWebhook(
  _agent: Agent,
  _db: Database,
  _report: {
    advertiserId: string;
    mediaBuyId: string;
    target: WebhookTarget;
    context?: unknown;
    report: Record<string, unknown>;
  },
): Promise<void> {}

/** Queues a message for the tenant's Slack webhook. */
export async function queueSlackMessage(
  _agent: Agent,
  _db: Database,
  _body: Record<string, unknown>,
): Promise<void> {}

/** A buy's recent deliveries, as AdCP's webhook activity records. */
export async function webhookActivityOf(
  _agent: Agent,
  _mediaBuyId: string,
  _limit: number,
): Promise<Record<string, unknown>[]> {
  return [];
}
