import type { PackageSnapshot } from '../../model/ad-server/records.ts';
import { isFinished, rateOf } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { larger, money, smaller, subtract, sum, toMicros } from '../../model/money.ts';
import type { Money } from '../../model/money.ts';
import { basisOf, isFlatRate } from '../buys/goal.ts';
import { rowsOf } from './ledger.ts';
import type { Ledger } from './ledger.ts';
import { unitsIn } from './posting.ts';
import { billedUnits, costOfUnits } from './price.ts';
import { endOf, mayHaveServed } from './terms.ts';

/** A ledger, with the ad server's running totals where it has them: they are ahead of its reports. */
export interface Standing extends Ledger {
  totals?: PackageSnapshot[];
}

export interface Usage {
  units: number;
  /** What has been taken from the budget. Credits do not give it back. */
  spend: Money;
  /** How many of the units no report has shown yet. */
  unreported: number;
}

/** How much of its budget a stored package has used. */
export function usageOf(pkg: Package, { rows, totals = [] }: Standing): Usage {
  const { currency } = pkg.budget;
  const own = rowsOf(rows, pkg);
  const reported = {
    units: own.reduce((total, row) => total + (row.posting?.units ?? unitsIn(pkg, row)), 0),
    spend: sum(
      own.map(({ posting, spend }) => (posting ? money(posting.charged, currency) : spend)),
      currency,
    ),
  };
  const counted = isFlatRate(pkg) ? 0 : (billedUnits(pkg, rowsOf(totals, pkg)[0] ?? {}) ?? 0);
  if (counted <= reported.units) return { ...reported, unreported: 0 };
  // The basis knows the price of what came before the last change, though the reports may not have caught up with it.
  const basis = basisOf(pkg);
  const known = basis && basis.units > reported.units && basis.units <= counted ? basis : reported;
  const spend = sum([known.spend, costOfUnits(pkg, rateOf(pkg), counted - known.units)], currency);
  return {
    units: counted,
    spend: larger(reported.spend, smaller(spend, pkg.budget)),
    unreported: counted - reported.units,
  };
}

/** What the buyer owes for a package. */
export function earnedBy(pkg: Package, standing: Standing): Money {
  const credits = rowsOf(standing.rows, pkg).flatMap(({ posting, spend }) =>
    posting ? subtract(money(posting.charged, spend.currency), spend) : [],
  );
  return subtract(usageOf(pkg, standing).spend, sum(credits, pkg.budget.currency));
}

/**
 * The budgets of unfinished packages, and what finished and canceled ones earned. One that may have served since
 * its figures were last read still counts at its budget.
 */
export function committedOf(buy: MediaBuy, standing: Standing, now: string): Money {
  const amounts = buy.packages.map((pkg) => {
    const end = endOf(buy, pkg);
    const over = end <= now || isFinished(buy) || pkg.cancellation !== undefined;
    const settled = over && ((standing.asOf ?? '') >= end || !mayHaveServed(buy, pkg, end));
    return settled ? earnedBy(pkg, standing) : pkg.budget;
  });
  return sum(amounts, buy.currency);
}

/** A package as planned, with its goal worked out from what the stored one has used. */
export function rebased(stored: Package, planned: Package, standing: Standing, today: string): Package {
  const { units, spend, unreported } = usageOf(stored, standing);
  if (isFlatRate(planned) || (units === 0 && toMicros(spend) === 0n)) return { ...planned, basis: undefined };
  const row = rowsOf(standing.rows, stored).find(({ day }) => day === today);
  const unitsThatDay = (row ? unitsIn(stored, row) : 0) + unreported;
  return { ...planned, basis: { units, spend, rate: rateOf(planned), unitsThatDay, unreported } };
}

/** Whether the figures have yet to catch up with the running totals that a package's goal was set by. */
export function isBehindGoal(pkg: Package, standing: Standing): boolean {
  const { units = 0, unreported = 0 } = basisOf(pkg) ?? {};
  const known = usageOf(pkg, standing).units;
  // Fewer than were already reported is a restatement.
  return known < units && known >= units - unreported;
}
