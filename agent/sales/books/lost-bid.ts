// After a restore, a line can hold a bid that the books lack. Its goal was set by our own rule, as the units
// delivered plus what the rest of the budget bought, and so it tells after how many units the bid changed.
import type { PackageObservation } from '../../model/ad-server/records.ts';
import type { Package } from '../../model/buy.ts';
import { dayOf, startOfDay } from '../../model/calendar.ts';
import { compare, money, sum, toNumber } from '../../model/money.ts';
import { basisOf, goalOf, perThousand } from '../buys/goal.ts';
import { rowsOf } from './ledger.ts';
import { unitsIn } from './posting.ts';
import { costOfUnits } from './price.ts';
import { usageOf } from './standing.ts';
import type { Standing } from './standing.ts';

/** The instant by which a package had delivered some units, and how many of them came on that day. */
function whenDelivered(
  pkg: Package,
  units: number,
  standing: Standing,
  { now, timeZone }: { now: string; timeZone: string },
): { since: string; unitsThatDay: number } {
  let left = units;
  for (const row of rowsOf(standing.rows, pkg)) {
    if (unitsIn(pkg, row) > left || row.day === dayOf(now, timeZone)) {
      const morning = new Date(startOfDay(row.day, timeZone).getTime() + 1).toISOString();
      const since = [morning, pkg.startTime, pkg.termsHistory?.at(-1)?.since ?? ''].sort().at(-1)!;
      return { since: since < now ? since : now, unitsThatDay: left };
    }
    left -= unitsIn(pkg, row);
  }
  return { since: now, unitsThatDay: left };
}

/** The package at the line's bid. Nothing when no change of bid explains the line's goal, as when staff set the price. */
export function withLostBid(
  pkg: Package,
  { rate, goal, budget = pkg.budget }: NonNullable<PackageObservation['repriced']>,
  standing: Standing,
  clock: { now: string; timeZone: string },
): Package | undefined {
  const { bid } = pkg;
  if (!bid || rate.currency !== bid.currency || compare(rate, bid) === 0 || goal === goalOf(pkg))
    return undefined;
  const known = basisOf(pkg) ?? { units: 0, spend: money(0, bid.currency) };
  const changedAfter = (units: number): Package => {
    const spend = sum([known.spend, costOfUnits(pkg, bid, units - known.units)], bid.currency);
    const basis = { units, spend, rate, ...whenDelivered(pkg, units, standing, clock) };
    return { ...pkg, budget, bid: rate, basis };
  };
  const [old, price] = [bid, rate].map((one) => toNumber(one) / (perThousand(pkg) ? 1000 : 1)) as [
    number,
    number,
  ];
  const rest = toNumber(budget) - toNumber(known.spend);
  const solved = known.units + ((goal - known.units) * price - rest) / (price - old);
  // With no figures, any number of units may have come.
  const most = standing.asOf ? Math.max(usageOf(pkg, standing).units, known.units) : goal;
  return [known.units, most, Math.floor(solved), Math.ceil(solved)]
    .filter((units) => units >= known.units && units <= most)
    .map(changedAfter)
    .find((one) => goalOf(one) === goal);
}
