import { z } from 'zod';
import { amount } from '../../../crds/fields.ts';
import type { Agent } from '../../agent.ts';
import { assignedCreativeIds, BUY_STATUSES, isMakeBelieve, timeZoneOf } from '../../model/buy.ts';
import { addDays, dayOf } from '../../model/calendar.ts';
import { isFinished } from '../../model/task.ts';
import { changeAsSeller } from '../../sales/booking/seller.ts';
import { addUp } from '../../sales/books/figures.ts';
import { postCredit } from '../../sales/books/ledger.ts';
import { isOnAdServer } from '../../sales/buys/ad-buy.ts';
import { currentBuy } from '../../sales/buys/ends.ts';
import { enterDelivery } from '../../sales/delivery/enter.ts';
import { knownDelivery } from '../../sales/delivery/read.ts';
import { selectBookEntries } from '../../store/book-entries.ts';
import { findCreatives } from '../../store/creatives.ts';
import { selectBuys, selectHistory } from '../../store/media-buys.ts';
import { advertiserNamer } from '../advertisers.ts';
import { existing } from '../http/problem.ts';
import { dailyTotals, packageDetailOf, summariesOf, summaryOf } from './buy-views.ts';
import { creativeViewOf } from './creatives.ts';
import { flag, pageOf, paging, reason, reference } from './fields.ts';
import { route } from './route.ts';
import type { AdminCall } from './route.ts';

const HISTORY_SHOWN = 100;
const DAYS_CHARTED = 90;

const tally = z.int().min(0).optional();
const enteredRow = z.strictObject({
  packageId: reference,
  day: z.iso.date(),
  impressions: z.int().min(0),
  spend: amount,
  clicks: tally,
  views: tally,
  completedViews: tally,
  viewableImpressions: tally,
  grps: z.number().min(0).optional(),
});

async function detailOf(agent: Agent, id: string) {
  const buy = existing(await currentBuy(agent, id), `media buy ${id}`);
  const [{ rows, asOf, stale }, history, creatives, nameOf, entries] = await Promise.all([
    knownDelivery(agent, buy),
    selectHistory(agent.db, id, HISTORY_SHOWN),
    findCreatives(agent.db, buy, assignedCreativeIds(buy)),
    advertiserNamer(agent, [buy]),
    selectBookEntries(agent.db, id, HISTORY_SHOWN),
  ]);
  const timeZone = timeZoneOf(buy, agent.config.timeZone);
  const at = asOf ? Date.parse(asOf) : Date.now();
  const totals = addUp(rows, buy.currency);
  const lastDay = dayOf(Math.min(Date.now(), Date.parse(buy.endTime) - 1), timeZone);
  const [flightStart, chartStart] = [dayOf(buy.startTime, timeZone), addDays(lastDay, 1 - DAYS_CHARTED)];
  return {
    ...summaryOf(buy, nameOf(buy.advertiserId), asOf ? { spend: totals.spend, at } : undefined),
    accountId: buy.accountId,
    poNumber: buy.terms.po_number as string | undefined,
    cancellation: buy.cancellation,
    adServer: { adapter: buy.adapter, orderId: buy.adServer.orderId, dryRun: buy.dryRun === true },
    packages: buy.packages.map((pkg) => packageDetailOf(buy, pkg, rows, at)),
    creatives: [...creatives.values()].map(creativeViewOf),
    delivery: {
      totals,
      asOf,
      stale,
      enteredByHand: isOnAdServer(agent, buy) && agent.adapter.capabilities.deliveryEnteredByHand === true,
      days: dailyTotals(rows, buy.currency, flightStart > chartStart ? flightStart : chartStart, lastDay),
    },
    history,
    entries,
    makeBelieve: isMakeBelieve(buy),
  };
}

/** 202 means that the ad server does not have the change yet: it is slow, or a person must enter it. */
async function change(
  { agent, principal, response }: AdminCall,
  id: string,
  wanted: Parameters<typeof changeAsSeller>[3],
): Promise<{ applied: boolean; taskId: string }> {
  const task = await changeAsSeller(agent, principal, id, wanted);
  if (!isFinished(task)) response.status(202);
  return { applied: isFinished(task), taskId: task.id };
}

export const mediaBuyRoutes = {
  'GET /media-buys': route(
    'Viewer',
    {
      ...paging,
      id: reference.optional(),
      status: z.enum(BUY_STATUSES).optional(),
      advertiserId: reference.optional(),
      sandbox: flag.optional(),
    },
    async ({ agent }, { cursor, limit, id, status, ...rest }) => {
      const filter = { ...rest, ids: id ? [id] : undefined, statuses: status && [status], before: cursor };
      return pageOf(
        await summariesOf(agent, await selectBuys(agent.db, filter, limit + 1)),
        limit,
        (buy) => buy.id,
      );
    },
  ),

  'GET /media-buys/:id': route('Viewer', { id: reference }, ({ agent }, { id }) => detailOf(agent, id)),

  'POST /media-buys/:id/pause': route('Admin', { id: reference }, (call, { id }) =>
    change(call, id, { paused: true }),
  ),

  'POST /media-buys/:id/resume': route('Admin', { id: reference }, (call, { id }) =>
    change(call, id, { paused: false }),
  ),

  'POST /media-buys/:id/cancel': route('Admin', { id: reference, reason }, (call, input) =>
    change(call, input.id, { canceled: true, reason: input.reason }),
  ),

  'POST /media-buys/:id/adjustments': route(
    'Admin',
    { id: reference, packageId: reference, amount: amount.gt(0), reason },
    ({ agent, principal }, { id, ...credit }) => postCredit(agent, principal, id, credit),
  ),

  'PUT /media-buys/:id/delivery': route(
    'Approver',
    { id: reference, rows: z.array(enteredRow).min(1).max(5000) },
    ({ agent, principal }, { id, rows }) => enterDelivery(agent, principal, id, rows),
  ),
};
