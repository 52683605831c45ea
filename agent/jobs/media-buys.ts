import { SYSTEM } from '../audit/entry.ts';
import { carryOut } from '../sales/buys/booking/carry-out.ts';
import { CHANGE_JOB, laneOf } from '../sales/buys/booking/change.ts';
import type { Change } from '../sales/buys/booking/change.ts';
import { queueRefresh, REFRESH_LATER_JOB } from '../sales/buys/refresh.ts';
import { isFinished } from '../sales/buys/media-buy.ts';
import { adoptDrift, DRIFT_JOB, queueDriftCheck, readDrift } from '../sales/buys/drift.ts';
import { recordBuy } from '../sales/buys/record.ts';
import { followClock } from '../sales/buys/status.ts';
import {
  queueDeliveryRead,
  READ_DELIVERY_JOB,
  refreshDelivery,
  SETTLING_MS,
} from '../sales/delivery/read.ts';
import { sendReport } from '../sales/delivery/send-report.ts';
import { transaction } from '../store/database.ts';
import { selectDeliveryRead, selectIdsWithOldDelivery } from '../store/delivery.ts';
import {
  selectBuy,
  selectIdsMovedByClock,
  selectStoredBuy,
  unfinishedLiveBuys,
} from '../store/media-buys.ts';
import { selectIdsDueAReport } from '../store/report-schedules.ts';
import type { JobKind } from './job.ts';

type BuyJob = JobKind<{ buyId: string }>;

const SWEEP_SIZE = 2000;
const HOUR_MS = 3_600_000;
/** Ad Manager allows 250 reports an hour, and buyers' own requests need some of them. */
const BACKGROUND_READS_PER_SWEEP = 25;

const changeBuy: JobKind<Change> = { name: CHANGE_JOB, concurrency: 32, run: carryOut };

const drift: BuyJob = { name: DRIFT_JOB, concurrency: 4, run: adoptDrift };

const report: BuyJob = { name: 'send-report', concurrency: 4, run: sendReport };

const refreshLater: BuyJob = {
  name: REFRESH_LATER_JOB,
  run: (agent, job) =>
    transaction(agent.db, async (tx) => {
      await job.finish(tx);
      const buy = await selectBuy(tx, job.payload.buyId);
      if (buy && !isFinished(buy)) await queueRefresh(agent, tx, buy);
    }),
};

const readDelivery: JobKind<{ buyId: string; seen?: number }> = {
  name: READ_DELIVERY_JOB,
  concurrency: 4,
  async run(agent, { payload, signal }) {
    const last = await selectDeliveryRead(agent.db, payload.buyId);
    if (last && last.triedAt.getTime() > (payload.seen ?? Infinity)) return;
    const buy = await selectBuy(agent.db, payload.buyId);
    if (buy) await refreshDelivery(agent, buy, signal);
  },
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
      await jobs.enqueue(db, report.name, { buyId }, { uniqueKey: `${report.name}:${buyId}` });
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

/** Keeps the stored delivery current for the console, though no buyer asks. */
const sweepDelivery: JobKind = {
  name: 'sweep-delivery',
  everySeconds: ({ adapter: { capabilities } }) =>
    capabilities.deliveryEnteredByHand ? undefined : capabilities.realTimeReporting ? 60 : 900,
  async run(agent) {
    const cheap = agent.adapter.capabilities.realTimeReporting;
    const triedBefore = new Date(Date.now() - (cheap ? HOUR_MS / 4 : 6 * HOUR_MS));
    const ids = await selectIdsWithOldDelivery(
      agent.db,
      new Date(Date.now() - SETTLING_MS),
      triedBefore,
      cheap ? 200 : BACKGROUND_READS_PER_SWEEP,
    );
    for (const id of ids) await queueDeliveryRead(agent, id);
  },
};

export const mediaBuyJobs: JobKind[] = [
  changeBuy,
  refreshLater,
  drift,
  report,
  readDelivery,
  storeClock,
  sweepClock,
  sweepDrift,
  sweepDelivery,
];
