import type { Agent } from '../../agent.ts';
import { SYSTEM } from '../../model/audit.ts';
import { isFinished, isMakeBelieve, livePackages } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { dayOf } from '../../model/calendar.ts';
import { transaction } from '../../store/database.ts';
import { bookOf } from '../books/ledger.ts';
import type { Ledger } from '../books/ledger.ts';
import type { Book } from '../books/posting.ts';
import { isBehindGoal, rebased, usageOf } from '../books/standing.ts';
import { repricedSince, termsOf } from '../books/terms.ts';
import { changesUnderWay, newChange } from '../buys/change.ts';
import { basisOf, goalOf } from '../buys/goal.ts';
import { queueChange } from '../buys/queue.ts';

/** Late or restated figures alter what the rest of the budget buys after a change of price, or after free delivery. */
function goalHasSlipped(
  { buy, pricing, timeZone }: Book,
  pkg: Package,
  ledger: Ledger & { restated: boolean },
): boolean {
  if (pkg.endTime <= new Date().toISOString()) return false;
  const fell = usageOf(pkg, ledger).units < (basisOf(pkg)?.units ?? 0);
  if (!fell && !repricedSince(pkg, termsOf(buy, pkg))) return false;
  if (!ledger.restated && isBehindGoal(pkg, ledger)) return false;
  const next = rebased(pkg, pkg, ledger, dayOf(Date.now(), timeZone));
  const excess = (goalOf(pkg) ?? 0) - (goalOf(next) ?? 0);
  // A stated spend wanders around the price, which is no reason to keep raising a goal.
  return pricing === 'units' ? excess !== 0 : excess > 0;
}

/** Has the booking path set the goals again, if new figures call for it. */
export async function reviewGoals(
  agent: Agent,
  buy: MediaBuy,
  ledger: Ledger & { restated: boolean },
): Promise<void> {
  if (isFinished(buy) || isMakeBelieve(buy) || agent.config.adapter.dryRun) return;
  const book = bookOf(agent, buy);
  if (!livePackages(buy).some((pkg) => goalHasSlipped(book, pkg, ledger))) return;
  await transaction(agent.db, async (tx) => {
    if ((await changesUnderWay(tx, buy.id)).some(({ resetGoals }) => resetGoals)) return;
    await queueChange(
      agent,
      tx,
      buy,
      newChange({ buyId: buy.id, edit: {}, by: 'seller', principal: SYSTEM, resetGoals: true }),
    );
  });
}
