import type { JobKind } from '../../jobs/job.ts';
import { isFinished } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { transaction } from '../../store/database.ts';
import {
  selectBuy,
  selectIdsFinishedSince,
  selectIdsMovedByClock,
  unfinishedLiveBuys,
} from '../../store/media-buys.ts';
import { selectIdsDueAReport } from '../../store/report-schedules.ts';
import { CHANGE_JOB } from '../buys/change.ts';
import type { Change } from '../buys/change.ts';
import { FOLLOW_CLOCK_JOB, queueClockCheck } from '../buys/ends.ts';
import { hurryStop } from '../buys/overtake.ts';
import { queueRefresh, REFRESH_LATER_JOB } from '../buys/refresh.ts';
import { reportJob } from '../delivery/jobs.ts';
import { SETTLING_MS } from '../delivery/read.ts';
import { settleLeftCreatives } from '../trafficking/inline.ts';
import { carryOut } from './carry-out.ts';
import { catchUp } from './catch-up.ts';
import { DRIFT_JOB, hasDrifted, queueDriftCheck } from './drift.ts';

type BuyJob = JobKind<{ buyId: string }>;

const SWEEP_SIZE = 2000;
const changeBuy: JobKind<Change> = { name: CHANGE_JOB, concurrency: 32, run: carryOut };

const drift: BuyJob = { name: DRIFT_JOB, concurrency: 4, run: (agent, job) => catchUp(agent, job, true) };

const refreshLater: BuyJob = {
  name: REFRESH_LATER_JOB,
  run: (agent, job) =>
    transaction(agent.db, async (tx) => {
      await job.finish(tx);
      const buy = await selectBuy(tx, job.payload.buyId);
      if (buy && !isFinished(buy)) await queueRefresh(agent, tx, buy);
    }),
};

const storeClock: BuyJob = {
  name: FOLLOW_CLOCK_JOB,
  concurrency: 4,
  run: (agent, job) => catchUp(agent, job, false),
};

const sweepClock: JobKind = {
  name: 'sweep-clock',
  everySeconds: ({ timing }) => (timing.pollMs * 10) / 1000,
  async run(agent) {
    const { db, jobs } = agent;
    for (const buyId of await selectIdsMovedByClock(db, SWEEP_SIZE)) await queueClockCheck(agent, buyId);
    await settleLeftCreatives(agent);
    for (const buyId of await selectIdsDueAReport(db, SWEEP_SIZE))
      await jobs.enqueue(db, reportJob.name, { buyId }, { uniqueKey: `${reportJob.name}:${buyId}` });
  },
};

/** Looks from outside the lanes, so that no buyer's change waits behind a long sweep. */
const sweepDrift: JobKind = {
  name: 'sweep-drift',
  everySeconds: ({ config }) => config.adapter.sync.driftSeconds,
  async run(agent, { signal }) {
    const check = async (buy: MediaBuy | undefined): Promise<void> => {
      signal.throwIfAborted();
      if (buy && (await hasDrifted(agent, buy, signal))) await queueDriftCheck(agent, agent.db, buy.id);
    };
    for await (const buy of unfinishedLiveBuys(agent.db)) await check(buy);
    for (const id of await selectIdsFinishedSince(agent.db, new Date(Date.now() - SETTLING_MS)))
      await check(await selectBuy(agent.db, id));
  },
};

export const bookingJobs: JobKind[] = [
  changeBuy,
  hurryStop,
  refreshLater,
  drift,
  storeClock,
  sweepClock,
  sweepDrift,
];
