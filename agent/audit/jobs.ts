import type { JobKind } from '../jobs/job.ts';
import { pruneEntries } from '../store/audit.ts';
import { checkBaselines } from './baselines.ts';
import { sealPending } from './seal.ts';
import { reportTotals } from './violations.ts';

const PRUNE_BATCH = 20_000;

/** Also seals what a replica committed just before it died. */
const sweep: JobKind = {
  name: 'audit-sweep',
  everySeconds: () => 60,
  async run(agent) {
    await reportTotals(agent);
    await sealPending(agent);
  },
};

const prune: JobKind = {
  name: 'audit-prune',
  everySeconds: ({ config }) => config.audit.retentionDays && 6 * 3600,
  async run({ db, config }, { signal }) {
    const days = config.audit.retentionDays;
    while (days && (await pruneEntries(db, days, PRUNE_BATCH)) === PRUNE_BATCH) signal.throwIfAborted();
  },
};

export const auditJobs: JobKind[] = [sweep, prune, checkBaselines];
