import type { Agent } from '../agent.ts';
import type { Body } from '../model/json.ts';
import type { Delivery } from '../model/message.ts';
import type { Transaction } from '../store/database.ts';
import { reviveMessage, selectDeliveries } from '../store/outbox.ts';
import { REPORT } from './queue.ts';

/** Gives a dead message a new round of attempts, as the same event. False when there is no such dead message. */
export async function retryDelivery(agent: Agent, tx: Transaction, id: string): Promise<boolean> {
  const revived = await reviveMessage(tx, id);
  if (revived) await agent.jobs.enqueue(tx, revived.channel, { id }, { lane: revived.lane });
  return revived !== undefined;
}

function activityRecords({ activity, url, attempts }: Delivery): Body[] {
  return attempts.map(({ firedAt, durationMs, status, httpStatus, error }, index) => ({
    ...activity,
    url,
    status,
    attempt: index + 1,
    fired_at: firedAt,
    completed_at: new Date(Date.parse(firedAt) + durationMs).toISOString(),
    // Here the spec wants null, and not an absent field.
    http_status_code: httpStatus ?? null,
    response_time_ms: httpStatus ? durationMs : null,
    error_message: error ?? null,
  }));
}

/** A buy's recent reports, as AdCP's webhook activity records: one for each attempt, newest first. */
export async function webhookActivityOf(agent: Agent, mediaBuyId: string, limit: number): Promise<Body[]> {
  const deliveries = await selectDeliveries(agent.db, { mediaBuyId, kind: REPORT }, limit);
  return deliveries.flatMap((delivery) => activityRecords(delivery).toReversed()).slice(0, limit);
}
