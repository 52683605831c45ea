import type { Gauge } from '../../telemetry/metrics.ts';
import type { Agent } from '../agent.ts';
import { APPROVAL_KINDS } from '../model/approval.ts';
import { CHANNELS } from '../model/message.ts';
import { countWaitingApprovals } from '../store/approvals.ts';
import type { Connections } from '../store/database.ts';
import { countDueJobs } from '../store/jobs.ts';
import { countUndelivered } from '../store/outbox.ts';

interface Backlog {
  kind: string;
  count: number;
  oldestSeconds: number;
}

/** Every kind gets a value, so that an empty queue reads as zero and not as missing. */
function setBacklog(
  depth: Gauge<'kind'>,
  oldest: Gauge<'kind'>,
  kinds: readonly string[],
  found: Backlog[],
): void {
  for (const kind of kinds) {
    const row = found.find((candidate) => candidate.kind === kind);
    depth.set({ kind }, row?.count ?? 0);
    oldest.set({ kind }, row?.oldestSeconds ?? 0);
  }
}

/** These describe the tenant, so every replica reports the same. */
export async function readBacklogs({ db, metrics }: Agent, jobKinds: string[]): Promise<void> {
  setBacklog(metrics.jobsDue, metrics.jobsOldest, jobKinds, await countDueJobs(db));
  setBacklog(
    metrics.approvalsWaiting,
    metrics.approvalsOldest,
    APPROVAL_KINDS,
    await countWaitingApprovals(db),
  );
  const undelivered = await countUndelivered(db);
  for (const channel of CHANNELS) {
    const [pending, dead] = ['pending', 'dead'].map((state) =>
      undelivered.find((row) => row.channel === channel && row.state === state),
    );
    metrics.outboxDepth.set({ channel, state: 'pending' }, pending?.count ?? 0);
    metrics.outboxDepth.set({ channel, state: 'dead' }, dead?.count ?? 0);
    metrics.outboxOldest.set({ channel }, pending?.oldestSeconds ?? 0);
  }
}

export function readPool({ metrics }: Agent, { pool }: Connections): void {
  const { totalCount, idleCount, waitingCount, options } = pool;
  const counts = { busy: totalCount - idleCount, idle: idleCount, waiting: waitingCount, max: options.max };
  for (const [state, count] of Object.entries(counts)) metrics.pool.set({ state }, count);
}
