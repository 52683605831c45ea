import type { JobKind } from '../../jobs/job.ts';
import { SYSTEM } from '../../model/audit.ts';
import { followClock } from '../../model/buy-status.ts';
import { isFinished } from '../../model/buy.ts';
import { transaction } from '../../store/database.ts';
import {
  selectBuy,
  selectIdsMovedByClock,
  selectStoredBuy,
  unfinishedLiveBuys,
} from '../../store/media-buys.ts';
import { selectIdsDueAReport } from '../../store/report-schedules.ts';
import { CHANGE_JOB, laneOf } from '../buys/change.ts';
import type { Change } from '../buys/change.ts';
import { queueRefresh, REFRESH_LATER_JOB } from '../buys/refresh.ts';
import { reportJob } from '../delivery/jobs.ts';
import { carryOut } from './carry-out.ts';
import { adoptDrift, DRIFT_JOB, queueDriftCheck, readDrift } from './drift.ts';
import { recordBuy } from './record.ts';

type BuyJob = JobKind<{ buyId: string }>;

const SWEEP_SIZE = 2000;
const changeBuy: JobKind<Change> = { name: CHANGE_JOB, concurrency: 32, run: carryOut };

const drift: BuyJob = { name: DRIFT_JOB, concurrency: 4, run: adoptDrift };

const refreshLater: BuyJob = {
  name: REFRESH_LATER_JOB,
  run: (agent, job) =>
    transaction(agent.db, async (tx) => {
      await job.finish(tx);
      const buy = await selectBuy(tx, job.payload.buyId);
      if (buy && !isFinished(buy)) await queueRefresh(agent, tx, buy);
    }),
};

/** Stores what the clock has done. Reads do not wait for this, but the audit trail and webhooks do. */
const storeClock: BuyJob = {
  name: 'follow-clock',
  concurrency: 4,
  run: (agent, job) =>
    transaction(agent.db, async (tx) => {
      await job.finish(tx);
      const stored = await selectStoredBuy(tx, job.payload.buyId);
      if (!stored) return;
      const { buy, history } = followClock(stored, new Date().toISOString());
      if (history.length > 0)
        await recordBuy(agent, tx, {
          stored,
          buy,
          history,
          operation: 'media_buy.status_changed',
          principal: SYSTEM,
          unasked: true,
        });
    }),
};

const sweepClock: JobKind = {
  name: 'sweep-clock',
  everySeconds: ({ timing }) => (timing.pollMs * 10) / 1000,
  async run({ db, jobs }) {
    for (const buyId of await selectIdsMovedByClock(db, SWEEP_SIZE)) {
      await jobs.enqueue(
        db,
        storeClock.name,
        { buyId },
        { lane: laneOf(buyId), uniqueKey: `${storeClock.name}:${buyId}` },
      );
    }
    for (const buyId of await selectIdsDueAReport(db, SWEEP_SIZE))
      await jobs.enqueue(db, reportJob.name, { buyId }, { uniqueKey: `${reportJob.name}:${buyId}` });
  },
};

/** Looks from outside the lanes, so that no buyer's change waits behind a long sweep. */
const sweepDrift: JobKind = {
  name: 'sweep-drift',
  everySeconds: ({ config }) => config.adapter.sync.driftSeconds,
  async run(agent, { signal }) {
    for await (const buy of unfinishedLiveBuys(agent.db)) {
      signal.throwIfAborted();
      if (await readDrift(agent, buy, signal)) await queueDriftCheck(agent, agent.db, buy.id);
    }
  },
};

export const bookingJobs: JobKind[] = [changeBuy, refreshLater, drift, storeClock, sweepClock, sweepDrift];
