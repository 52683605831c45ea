import type { Agent } from '../agent.ts';
import type { JobKind } from '../jobs/job.ts';
import type { AuditTrail } from './entry.ts';

export interface RunningAuditTrail extends AuditTrail {
  /** Called once the agent is assembled. */
  start(agent: Agent): void;
  /** Writes what is still batched. */
  stop(): Promise<void>;
}

export const auditJobs: JobKind[] = [];

export function createAuditTrail(): RunningAuditTrail {
  let agent: Agent;
  return {
    start: (started) => void (agent = started),
    stop: async () => {},
    record: async (_, audit) => agent.log.info({ audit }, 'audit'),
    note: (audit) => agent.log.info({ audit }, 'audit'),
    violation: (violation) => agent.log.fatal({ violation }, 'Security violation'),
  };
}
