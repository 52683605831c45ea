import type { Agent } from '../agent.ts';
import type { JobKind } from '../jobs/job.ts';
import type { AuditEntry } from '../model/audit.ts';
import { DAY_MS } from '../model/calendar.ts';
import { findAdvertiser } from '../sales/accounts/advertisers.ts';
import {
  addCallCounts,
  deleteCallCounts,
  selectCallCounts,
  selectCallersSince,
} from '../store/call-counts.ts';
import type { CallCount } from '../store/call-counts.ts';
import { findAnomalies, HOUR_MS } from './anomalies.ts';
import { Deferred } from './deferred.ts';
import { countViolation, logViolation, reportFirsts } from './violations.ts';

const ADVERTISER = 'advertiser:';
const FLUSH_MS = 10_000;
const REMEMBERED_MS = 28 * DAY_MS;
/** Longer than an hour is looked at, so that each anomaly is reported once. */
const REPORT_ONCE_SECONDS = 3 * 3600;

type Counted = CallCount & { principalId: string };

const thisHour = (): number => Math.floor(Date.now() / HOUR_MS) * HOUR_MS;

/** Counts advertisers' tool calls by the hour, into the table that all replicas share. */
export class CallCounter {
  private readonly counts = new Map<string, Counted>();
  private readonly flush: Deferred;

  constructor(agent: Agent) {
    const options = { delayMs: FLUSH_MS, log: agent.log, failure: 'Call counts could not be written yet.' };
    this.flush = new Deferred(options, async () => {
      const counts = [...this.counts.values()];
      this.counts.clear();
      await addCallCounts(agent.db, counts).catch((error: unknown) => {
        for (const count of counts) this.merge(count);
        throw error;
      });
    });
  }

  add({ operation, principal }: AuditEntry): void {
    if (operation.includes('.') || !principal.id.startsWith(ADVERTISER)) return;
    this.merge({ principalId: principal.id, hour: thisHour(), tool: operation, calls: 1 });
    this.flush.request();
  }

  stop(): Promise<void> {
    return this.flush.stop();
  }

  private merge(count: Counted): void {
    const key = `${count.principalId} ${count.hour} ${count.tool}`;
    const known = this.counts.get(key);
    if (known) known.calls += count.calls;
    else this.counts.set(key, count);
  }
}

async function compareWithBaseline(agent: Agent, id: string, hours: number[]): Promise<void> {
  const counts = await selectCallCounts(agent.db, id);
  const principal = { id, name: (await findAdvertiser(agent, id.slice(ADVERTISER.length)))?.name ?? id };
  const tallies = hours.flatMap((hour) =>
    findAnomalies(counts, hour).map((anomaly) => {
      return { key: `${anomaly.type} ${id} ${hour}`, count: 1, violation: { ...anomaly, principal } };
    }),
  );
  if (tallies.length === 0) return;
  for (const finding of await reportFirsts(agent, tallies, REPORT_ONCE_SECONDS)) {
    countViolation(agent, finding);
    logViolation(agent, finding);
  }
}

export const checkBaselines: JobKind = {
  name: 'audit-baselines',
  everySeconds: ({ config }) => (config.audit.violations.baselines ? 300 : undefined),
  async run(agent) {
    // The hour before too, because its last minutes came after the last check.
    const [previous, current] = [thisHour() - HOUR_MS, thisHour()];
    await deleteCallCounts(agent.db, new Date(current - REMEMBERED_MS));
    for (const id of await selectCallersSince(agent.db, new Date(previous)))
      await compareWithBaseline(agent, id, [previous, current]);
  },
};
