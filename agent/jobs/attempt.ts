import { continueTrace, inSpan } from '../../telemetry/tracing.ts';
import type { Agent } from '../agent.ts';
import { afterCommit } from '../store/database.ts';
import type { Database } from '../store/database.ts';
import { deleteJob, holdJob, releaseJob, updateJobPayload } from '../store/jobs.ts';
import type { LeasedJob } from '../store/jobs.ts';
import { backoffMs, LeaseLost, RetryLater } from './job.ts';
import type { Job, JobKind } from './job.ts';

/** Runs a leased job once, and settles its row. Resolves to the delay after which there is more to claim. */
export async function attempt(
  agent: Agent,
  kind: JobKind,
  leased: LeasedJob,
  signal: AbortSignal,
): Promise<number | undefined> {
  let settled = false;
  let moreInMs: number | undefined;
  const held = (stillHeld: unknown): void => {
    if (!stillHeld) throw new LeaseLost(`Job ${leased.id} was taken over.`);
  };
  const finish = async (db: Database): Promise<void> => {
    const isFollowed = await deleteJob(db, leased);
    afterCommit(db, () => {
      settled = true;
      if (isFollowed()) moreInMs = 0;
    });
  };
  const job: Job<unknown> = {
    id: leased.id,
    payload: leased.payload,
    attempt: leased.attempts,
    signal,
    finish,
    hold: async (tx) => held(await holdJob(tx, leased)),
    save: async (db, payload) => held(await updateJobPayload(db, leased, payload)),
    park: async (tx) => {
      held(await releaseJob(tx, leased, { afresh: true }));
      afterCommit(tx, () => (settled = true));
    },
  };

  const everySeconds = kind.everySeconds?.(agent);
  const turnedOff = kind.everySeconds !== undefined && everySeconds === undefined;
  try {
    if (!turnedOff)
      await continueTrace(leased.traceParent, () =>
        inSpan(`job ${kind.name}`, { attempt: job.attempt }, () => kind.run(agent, job)),
      );
    if (everySeconds !== undefined)
      await releaseJob(agent.db, leased, { delayMs: (moreInMs = everySeconds * 1000), afresh: true });
    else if (!settled) await finish(agent.db);
    agent.metrics.jobs.inc({ kind: kind.name, outcome: 'done' });
    return moreInMs;
  } catch (error) {
    const wanted = error instanceof RetryLater ? error.delayMs : backoffMs(agent.timing.retryMs, job.attempt);
    const delayMs = agent.closing.aborted ? 0 : wanted;
    agent.metrics.jobs.inc({ kind: kind.name, outcome: 'retry' });
    const err = error instanceof RetryLater ? error.cause : error;
    agent.log.warn(
      { err, job: kind.name, jobId: job.id, attempt: job.attempt, delayMs },
      'A job failed and will be tried again.',
    );
    // When this fails too, the lease runs out and the job returns by itself.
    await releaseJob(agent.db, leased, { delayMs, afresh: false }).catch(() => {});
    return delayMs;
  }
}
