import { isFinished, rateOf, timeZoneOf } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { dayOf } from '../../model/calendar.ts';
import { compare } from '../../model/money.ts';
import { rebased, usageOf } from '../books/standing.ts';
import type { Standing } from '../books/standing.ts';
import { endOf, mayHaveServed } from '../books/terms.ts';
import { basisOf } from '../buys/goal.ts';
import { bestStanding, freshStanding } from '../delivery/standing.ts';
import { commitsMore } from '../rules/review.ts';
import { continuing, lowersABudget } from '../rules/spend.ts';
import type { Attempt } from './attempt.ts';

export const NO_FIGURES: Standing = { rows: [] };

/** The figures that the plan is judged on. Only those that its judgement turns on are fetched. */
export function standingFor(
  { agent, change, signal, was }: Attempt,
  planned: MediaBuy,
): Promise<Standing> | Standing {
  const now = new Date().toISOString();
  if (isFinished(planned) || !was.packages.some((pkg) => was.sandbox || mayHaveServed(was, pkg, now)))
    return NO_FIGURES;
  const pairs = continuing(was, planned);
  if (
    change.resetGoals ||
    lowersABudget(was, planned) ||
    pairs.some(([before, after]) => compare(rateOf(before), rateOf(after)) !== 0)
  )
    return freshStanding(agent, was, signal);
  // These are safe on old figures, by which a package that has stopped still counts at its budget.
  const someEnded = planned.packages.some((pkg) => endOf(planned, pkg) <= change.at);
  const moved = pairs.some(([before, after]) => compare(before.budget, after.budget) !== 0);
  return moved || (someEnded && commitsMore(was, planned, change.at))
    ? bestStanding(agent, was, signal)
    : NO_FIGURES;
}

/** Works out the goal afresh for each package whose money has changed. */
export function withGoals({ agent, change, was }: Attempt, planned: MediaBuy, standing: Standing): MediaBuy {
  const today = dayOf(Date.now(), timeZoneOf(was, agent.config.timeZone));
  const packages = planned.packages.map((pkg, index) => {
    const before = was.packages[index];
    if (!before || pkg.cancellation) return pkg;
    const repriced = change.resetGoals || compare(rateOf(before), rateOf(pkg)) !== 0;
    const knowsMore = usageOf(before, standing).units >= (basisOf(before)?.units ?? 0);
    return repriced || (knowsMore && compare(before.budget, pkg.budget) !== 0)
      ? rebased(before, pkg, standing, today)
      : pkg;
  });
  return { ...planned, packages };
}
