import type { JobKind } from '../../jobs/job.ts';
import { selectDeliveryRead, selectIdsWithOldDelivery } from '../../store/delivery.ts';
import { selectBuy } from '../../store/media-buys.ts';
import { queueDeliveryRead, READ_DELIVERY_JOB, refreshDelivery, SETTLING_MS } from './read.ts';
import { sendReport } from './send-report.ts';

const HOUR_MS = 3_600_000;

/** Ad Manager allows 250 reports an hour, and buyers' own requests need some of them. */
const BACKGROUND_READS_PER_SWEEP = 25;

export const reportJob: JobKind<{ buyId: string }> = { name: 'send-report', concurrency: 4, run: sendReport };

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
    for (const id of ids) await queueDeliveryRead(agent, agent.db, id);
  },
};

export const deliveryJobs: JobKind[] = [reportJob, readDelivery, sweepDelivery];
