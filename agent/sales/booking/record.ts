import type { Agent } from '../../agent.ts';
import type { Principal } from '../../model/audit.ts';
import { isFinished, livePackages, packageOf, timeZoneOf, totalBudget } from '../../model/buy.ts';
import type { HistoryEntry, MediaBuy } from '../../model/buy.ts';
import { newId, publicId } from '../../model/ids.ts';
import { sameJson } from '../../model/json.ts';
import type { Transaction } from '../../store/database.ts';
import { insertBuy, writeBuy } from '../../store/media-buys.ts';
import { scheduleReport } from '../../store/report-schedules.ts';
import { insertTask } from '../../store/tasks.ts';
import { watchSale } from '../avails/warnings.ts';
import { withTermsEntered } from '../books/terms.ts';
import { updateAnswer } from '../buys/views/answers.ts';
import { isReported, queueDeliveryRead } from '../delivery/read.ts';
import { nextReportAt } from '../delivery/schedule.ts';
import { moveTask } from '../tasks/lifecycle.ts';
import { withdrawAll } from './withdraw.ts';

export interface Write {
  /** What PostgreSQL holds, or the blank of a new buy. */
  stored: MediaBuy;
  buy: MediaBuy;
  history: HistoryEntry[];
  operation: string;
  principal: Principal;
  /** The buyer did not ask for this, so they are sent a webhook. */
  unasked: boolean;
}

async function tellBuyer(agent: Agent, tx: Transaction, buy: MediaBuy, message: string): Promise<void> {
  if (!buy.notify) return;
  const { advertiserId, accountId, sandbox } = buy;
  const id = newId('task');
  await insertTask(tx, {
    id,
    advertiserId,
    accountId,
    sandbox,
    type: 'update_media_buy',
    status: 'working',
    announced: true,
    mediaBuyId: buy.id,
    origin: buy.notify,
  });
  await moveTask(agent, tx, id, {
    status: 'completed',
    result: { ...updateAnswer(buy, buy.packages, buy.notify.version), message },
  });
}

/** The one write of a buy, with all that follows from it. Only a job in the buy's lane calls this. */
export async function recordBuy(
  agent: Agent,
  tx: Transaction,
  { stored, buy: next, history, operation, principal, unasked }: Write,
): Promise<MediaBuy> {
  const buy = {
    ...withTermsEntered(stored, next, new Date().toISOString()),
    timeZone: timeZoneOf(next, agent.config.timeZone),
  };
  if (stored.revision === 0) await insertBuy(tx, buy, history);
  else if (!(await writeBuy(tx, buy, stored.revision, history)))
    throw new Error(`Media buy ${buy.id} was changed outside its lane.`);
  const summary = history.map((entry) => entry.summary).join(' ') || 'Nothing changed.';
  const { advertiserId, sandbox, status, revision } = buy;
  const previousBudget = stored.revision > 0 ? totalBudget(stored) : undefined;
  await agent.audit.record(tx, {
    operation,
    principal,
    details: {
      mediaBuyId: publicId(buy.id),
      advertiserId,
      sandbox,
      status,
      revision,
      summary,
      budget: totalBudget(buy),
      previousBudget,
      orderId: buy.adServer.orderId,
    },
  });
  await watchSale(agent, tx, { was: stored, is: buy, unjudged: unasked });
  const justFinished = isFinished(buy) && !isFinished(stored);
  if (buy.reportingWebhook && (justFinished || !sameJson(stored.reportingWebhook, buy.reportingWebhook))) {
    await scheduleReport(
      tx,
      buy.id,
      justFinished ? new Date() : nextReportAt(buy, agent.config.timeZone, Date.now()),
    );
  }
  if (justFinished) await withdrawAll(agent, tx, buy);
  if (unasked && history.length > 0) await tellBuyer(agent, tx, buy, summary);
  // What it earned is settled only by figures from after it stopped.
  const stopped = justFinished || livePackages(stored).some(({ id }) => packageOf(buy, id, '').cancellation);
  if (stopped && isReported(agent, buy)) await queueDeliveryRead(agent, tx, buy.id);
  return buy;
}
