import type { Agent } from '../agent.ts';
import type { AuditTrail } from '../model/audit.ts';
import { appendEntries, insertPendingEntry } from '../store/audit.ts';
import { afterCommit } from '../store/database.ts';
import type { Database } from '../store/database.ts';
import { CallCounter } from './baselines.ts';
import { recordConfigChanges } from './config-changes.ts';
import { Deferred } from './deferred.ts';
import { openLogFiles } from './log-files.ts';
import { NoteBuffer } from './note-buffer.ts';
import { sealPending } from './seal.ts';
import { stamp } from './stamp.ts';
import { ViolationCounter } from './violations.ts';

export { auditJobs } from './jobs.ts';

export interface RunningAuditTrail extends AuditTrail<Database> {
  /** Called once the agent is assembled. */
  start(agent: Agent): void;
  /** Writes what is still batched. */
  stop(): Promise<void>;
}

const FLUSH_MS = 200;
const MOST_WAITING_NOTES = 10_000;
const NOTES_PER_STATEMENT = 2000;

function openTrail(agent: Agent): Omit<RunningAuditTrail, 'start'> {
  const { log, config } = agent;
  // Changes reach stdout whatever the log level. Calls, which are many, follow it.
  const changeLog = log.child({}, { level: 'info' });
  const files = config.audit.logDirectory ? openLogFiles(config.audit.logDirectory, log) : undefined;
  const notes = new NoteBuffer(MOST_WAITING_NOTES);
  const violations = new ViolationCounter(agent);
  const calls = config.audit.violations.baselines ? new CallCounter(agent) : undefined;
  const later = (what: string, work: () => Promise<void>): Deferred =>
    new Deferred({ delayMs: FLUSH_MS, log, failure: `${what} could not be written yet.` }, work);
  const sealing = later('The audit chain', () => sealPending(agent));
  const noting = later('Audit entries', () =>
    notes.drain(NOTES_PER_STATEMENT, (batch) => appendEntries(agent.db, batch)),
  );
  const comparing = later('Changes of configuration', () => recordConfigChanges(agent));
  comparing.request(0);
  sealing.request();

  return {
    async record(db, entry) {
      const audit = stamp(agent, entry.operation.startsWith('violation.') ? 'violation' : 'change', entry);
      await insertPendingEntry(db, audit);
      afterCommit(db, () => {
        changeLog.info({ audit }, 'audit');
        files?.write(audit);
        sealing.request();
      });
    },
    note(entry) {
      const audit = stamp(agent, 'call', entry);
      log.info({ audit }, 'audit');
      files?.write(audit);
      notes.add(audit);
      calls?.add(audit);
      noting.request();
    },
    violation: (violation) => violations.add(violation),
    async stop() {
      await Promise.all([comparing.stop(), violations.stop(), calls?.stop(), noting.stop()]);
      await Promise.all([sealing.stop(), files?.close()]);
    },
  };
}

/** The agent holds its trail and the trail needs the agent, so it is made first and opened afterwards. */
export function createAuditTrail(): RunningAuditTrail {
  let trail: Omit<RunningAuditTrail, 'start'>;
  return {
    start: (agent) => void (trail = openTrail(agent)),
    stop: () => trail.stop(),
    record: (db, entry) => trail.record(db, entry),
    note: (entry) => trail.note(entry),
    violation: (violation) => trail.violation(violation),
  };
}
