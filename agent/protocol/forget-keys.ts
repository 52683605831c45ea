import type { JobKind } from '../jobs/job.ts';
import { DAY_MS } from '../model/calendar.ts';
import { deleteExpiredKeys, expireKeys } from '../store/idempotency.ts';
import { deleteUnannouncedTasks } from '../store/tasks.ts';
import { REPLAY_SECONDS } from '../tools/tool.ts';

const CLOCK_SKEW_MS = 60_000;
const REMEMBER_EXPIRED_MS = 30 * DAY_MS;
const BATCH = 5000;

export const forgetKeys: JobKind = {
  name: 'forget-keys',
  everySeconds: () => 600,
  async run({ db }, { signal }) {
    const expiry = Date.now() - REPLAY_SECONDS * 1000 - CLOCK_SKEW_MS;
    const sweeps = [
      () => expireKeys(db, new Date(expiry), BATCH),
      () => deleteExpiredKeys(db, new Date(expiry - REMEMBER_EXPIRED_MS), BATCH),
      () => deleteUnannouncedTasks(db, new Date(expiry - DAY_MS), BATCH),
    ];
    for (const sweep of sweeps) while ((await sweep()) === BATCH) signal.throwIfAborted();
  },
};
