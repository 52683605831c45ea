import { inChildSpan } from '../../telemetry/tracing.ts';
import type { Agent } from '../agent.ts';
import { RetryLater } from '../jobs/job.ts';
import type { JobKind } from '../jobs/job.ts';
import { SYSTEM } from '../model/audit.ts';
import { DAY_MS } from '../model/calendar.ts';
import type { Attempt, Channel } from '../model/message.ts';
import { OutboundError } from '../outbound/exchange.ts';
import { transaction } from '../store/database.ts';
import { deleteSettledMessages, recordAttempt, selectPendingMessage } from '../store/outbox.ts';
import type { Sendable } from '../store/outbox.ts';
import { CARRIERS } from './channels.ts';

/** About eight hours in all, well inside the day for which receivers remember an event's key. */
export const MOST_ATTEMPTS = 20;
const LONGEST_WAIT_MS = 3_600_000;
const KEPT_MS = 30 * DAY_MS;
const BATCH = 5000;

interface Tried extends Omit<Attempt, 'firedAt' | 'durationMs'> {
  final: boolean;
  retryAfterMs?: number;
  cause?: unknown;
}

async function tryOnce(
  agent: Agent,
  channel: Channel,
  message: Sendable,
  signal: AbortSignal,
): Promise<Tried> {
  const carrier = CARRIERS[channel];
  try {
    const response = await inChildSpan(`post ${channel}`, {}, () => carrier.post(agent, message, signal));
    const { status: httpStatus, headers } = response;
    if (httpStatus >= 200 && httpStatus < 300) return { status: 'success', httpStatus, final: true };
    const retryAfterMs = Number(headers['retry-after']) * 1000 || undefined;
    return {
      status: 'failed',
      httpStatus,
      error: `HTTP ${httpStatus}`,
      final: carrier.isFinal(response),
      retryAfterMs,
    };
  } catch (cause) {
    signal.throwIfAborted();
    // Whatever went wrong counts as an attempt, so that one message can never hold its lane for ever.
    const { reason, message: error } =
      cause instanceof OutboundError ? cause : { reason: 'unreachable', message: 'It could not be sent.' };
    return {
      status: reason === 'timeout' ? 'timeout' : 'connection_error',
      error,
      final: reason === 'refused',
      cause,
    };
  }
}

function waitMs({ timing }: Agent, attempt: number, askedMs = 0): number {
  const jittered = timing.retryMs * 2 ** (attempt - 1) * (0.75 + Math.random() / 2);
  return Math.round(Math.min(Math.max(jittered, askedMs), LONGEST_WAIT_MS));
}

export function deliveryJob(channel: Channel): JobKind<{ id: string }> {
  return {
    name: channel,
    concurrency: CARRIERS[channel].concurrency,
    async run(agent, job) {
      const { id } = job.payload;
      const message = await selectPendingMessage(agent.db, id);
      if (!message) return;
      const firedAt = new Date();
      const { final, retryAfterMs, cause, ...outcome } = await tryOnce(agent, channel, message, job.signal);
      const attempt = {
        ...outcome,
        firedAt: firedAt.toISOString(),
        durationMs: Math.max(0, Date.now() - firedAt.getTime()),
      };
      if (!final && job.attempt < MOST_ATTEMPTS) {
        await recordAttempt(agent.db, id, attempt, 'pending');
        throw new RetryLater(waitMs(agent, job.attempt, retryAfterMs), cause ?? new Error(attempt.error));
      }
      // One transaction, so that a restart just after a delivery does not send it again.
      await transaction(agent.db, async (tx) => {
        await recordAttempt(tx, id, attempt, attempt.error ? 'dead' : 'delivered');
        await job.finish(tx);
      });
      if (!attempt.error) return;
      agent.log.warn({ deliveryId: id, channel, reason: attempt.error }, 'A message was given up.');
      // Not for Slack's own failures, which could be posted to Slack in turn.
      if (channel === 'webhook')
        agent.audit.note({
          operation: 'webhook.given_up',
          principal: SYSTEM,
          error: attempt.error,
          details: { deliveryId: id },
        });
    },
  };
}

export const forgetDeliveries: JobKind = {
  name: 'forget-deliveries',
  everySeconds: () => 3600,
  async run({ db }, { signal }) {
    const before = new Date(Date.now() - KEPT_MS);
    while ((await deleteSettledMessages(db, before, BATCH)) === BATCH) signal.throwIfAborted();
  },
};
