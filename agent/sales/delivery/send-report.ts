import type { Agent } from '../../agent.ts';
import type { Job } from '../../jobs/job.ts';
import { isFinished } from '../../model/buy.ts';
import { queueReportWebhook } from '../../outbox/index.ts';
import { transaction } from '../../store/database.ts';
import { selectBuy } from '../../store/media-buys.ts';
import { scheduleReport, takeDueReport } from '../../store/report-schedules.ts';
import { isOnAdServer } from '../buys/ad-buy.ts';
import { deliveryOf, isReported, knownDelivery, refreshDelivery, SETTLING_MS } from './read.ts';
import { deliveryReport } from './report.ts';
import { finalReportAt, nextReportAt } from './schedule.ts';

/** Queues a buy's due report in the transaction that moves its schedule on, so that none is sent twice. */
export async function sendReport(agent: Agent, job: Job<{ buyId: string }>): Promise<void> {
  const buy = await selectBuy(agent.db, job.payload.buyId);
  const target = buy?.reportingWebhook;
  if (!buy || !target) return;
  const final = isFinished(buy);
  if (final && isOnAdServer(agent, buy) && finalReportAt(buy).getTime() > Date.now())
    return transaction(agent.db, async (tx) => {
      await job.finish(tx);
      await scheduleReport(tx, buy.id, finalReportAt(buy));
    });
  // No report follows the final one, so it waits for figures from after the end, for as long as they might come.
  const stale = final && isReported(agent, buy) && !(await refreshDelivery(agent, buy, job.signal));
  if (stale && Date.now() < Date.parse(buy.updatedAt) + SETTLING_MS)
    throw new Error('The ad server has not given the final figures.');
  const delivery = final ? { ...(await knownDelivery(agent, buy)), stale } : await deliveryOf(agent, buy);
  const next = final ? undefined : nextReportAt(buy, agent.config.timeZone, Date.now());
  await transaction(agent.db, async (tx) => {
    await job.finish(tx);
    const sequence = await takeDueReport(tx, buy.id, next);
    if (sequence === undefined) return;
    if (!final && isFinished((await selectBuy(tx, buy.id)) ?? buy))
      throw new Error('The media buy finished meanwhile, so this report must be the final one.');
    const report = {
      ...deliveryReport(agent, [{ buy, delivery }], { metrics: target.requested_metrics }),
      aggregated_totals: undefined,
      notification_type: final ? 'final' : delivery.asOf ? 'scheduled' : 'delayed',
      partial_data: delivery.stale,
      unavailable_count: delivery.stale ? 1 : undefined,
      sequence_number: sequence,
      next_expected_at: next?.toISOString(),
    };
    await queueReportWebhook(agent, tx, {
      advertiserId: buy.advertiserId,
      mediaBuyId: buy.id,
      target,
      context: buy.terms.context,
      report,
    });
  });
}
