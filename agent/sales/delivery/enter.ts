import type { Agent } from '../../agent.ts';
import type { DeliveryRow } from '../../model/ad-server/records.ts';
import type { Principal } from '../../model/audit.ts';
import { packageOf, timeZoneOf } from '../../model/buy.ts';
import { dayOf } from '../../model/calendar.ts';
import { AdcpError } from '../../model/errors.ts';
import { money } from '../../model/money.ts';
import { transaction } from '../../store/database.ts';
import { selectLane } from '../../store/jobs.ts';
import type { LaneJob } from '../../store/jobs.ts';
import { selectBuy } from '../../store/media-buys.ts';
import { mergeRows } from '../books/figures.ts';
import { postDelivery, rowsOf } from '../books/ledger.ts';
import { isOnAdServer } from '../buys/ad-buy.ts';
import { laneOf } from '../buys/change.ts';
import { buyNotFound } from '../buys/find.ts';
import { changeIn, withdrawHandOffs } from '../buys/overtake.ts';
import { reviewGoals } from './goals.ts';

/** `spend` is in the buy's currency. */
export type EnteredRow = Omit<DeliveryRow, 'spend'> & { spend: number };

/** A new budget or bid was judged, and its goal set, on what had been entered before. */
const turnsOnFigures = (job: LaneJob, rows: DeliveryRow[]): boolean =>
  changeIn(job)?.edit.packages?.some(
    ({ packageId, budget, bid }) =>
      (budget ?? bid) !== undefined && rowsOf(rows, { id: packageId }).length > 0,
  ) ?? false;

/** Stores the figures that a person read off an ad server without an API. Each replaces its package's day. */
export async function enterDelivery(
  agent: Agent,
  principal: Principal,
  buyId: string,
  entered: EnteredRow[],
): Promise<void> {
  const buy = await selectBuy(agent.db, buyId);
  if (!buy) throw buyNotFound(buyId, 'media_buy_id');
  if (!isOnAdServer(agent, buy) || !agent.adapter.capabilities.deliveryEnteredByHand)
    throw new AdcpError('INVALID_STATE', "This media buy's delivery comes from its ad server.");
  const timeZone = timeZoneOf(buy, agent.config.timeZone);
  for (const [index, { packageId, day }] of entered.entries()) {
    const pkg = packageOf(buy, packageId, `rows[${index}].packageId`);
    const [first, last] = [
      dayOf(pkg.startTime, timeZone),
      dayOf(Math.min(Date.now(), Date.parse(pkg.endTime)), timeZone),
    ];
    if (day < first || day > last)
      throw new AdcpError('INVALID_REQUEST', `${day} is not a day on which the package has run.`, {
        field: `rows[${index}].day`,
      });
  }
  const rows = mergeRows(
    entered.map((row) => ({ ...row, spend: money(row.spend, buy.currency) })),
    buy.currency,
  );
  const ledger = await transaction(agent.db, async (tx) => {
    const lane = await selectLane(tx, laneOf(buyId));
    const posted = await postDelivery(agent, tx, buyId, { rows, at: new Date(), by: principal });
    await agent.audit.record(tx, {
      operation: 'delivery.entered',
      principal,
      details: { mediaBuyId: buyId, advertiserId: buy.advertiserId, rows },
    });
    await withdrawHandOffs(
      agent,
      tx,
      buy,
      lane.filter((job) => turnsOnFigures(job, rows)),
    );
    return posted;
  });
  await reviewGoals(agent, buy, ledger);
}
