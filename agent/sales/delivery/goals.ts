import type { Agent } from '../../agent.ts';
import { SYSTEM } from '../../model/audit.ts';
import { isFinished, isMakeBelieve, livePackages } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { dayOf } from '../../model/calendar.ts';
import { transaction } from '../../store/database.ts';
import { bookOf } from '../books/ledger.ts';
import type { Ledger } from '../books/ledger.ts';
import type { Book } from '../books/posting.ts';
import { rebased } from '../books/standing.ts';
import { repricedSince, termsOf } from '../books/terms.ts';
import { changesUnderWay, newChange } from '../buys/change.ts';
import { basisOf, goalOf } from '../buys/goal.ts';
import { queueChange } from '../buys/queue.ts';

/** After a change of price, late or restated figures alter what the rest of the budget buys. */
function goalHasSlipped(
  { buy, pricing, timeZone }: Book,
  pkg: Package,
  ledger: Ledger & { restated: boolean },
): boolean {
  if (pkg.endTime <= new Date().toISOString() || !repricedSince(pkg, termsOf(buy, pkg))) return false;
  const next = rebased(pkg, pkg, ledger, dayOf(Date.now(), timeZone));
  // The reports have yet to catch up with the running totals that the goal was set by.
  if (!ledger.restated && (next.basis?.units ?? 0) < (basisOf(pkg)?.units ?? 0)) return false;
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
