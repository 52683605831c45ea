import type { Basis } from '../../model/books.ts';
import { rateOf } from '../../model/buy.ts';
import type { Package } from '../../model/buy.ts';
import { compare, larger, subtract, toMicros, unitsFor } from '../../model/money.ts';

export const perThousand = ({ pricing }: Pick<Package, 'pricing'>): boolean =>
  pricing.pricing_model === 'cpm' || pricing.pricing_model === 'vcpm';

export const isFlatRate = ({ pricing }: Package): boolean => pricing.pricing_model === 'flat_rate';

export const basisOf = (pkg: Package): Basis | undefined =>
  pkg.basis && compare(pkg.basis.rate, rateOf(pkg)) === 0 ? pkg.basis : undefined;

/** What the ad server is asked for: the units delivered, and what the rest of the budget buys at today's price. */
export function goalOf(pkg: Package): number | undefined {
  if (isFlatRate(pkg)) return undefined;
  const rate = rateOf(pkg);
  if (toMicros(rate) === 0n) return pkg.impressions;
  const { units = 0, spend } = basisOf(pkg) ?? {};
  const rest = spend ? subtract(larger(pkg.budget, spend), spend) : pkg.budget;
  const affordable = Math.floor(units) + unitsFor(rest, rate, perThousand(pkg) ? 1000 : 1);
  return Math.min(Math.floor(pkg.impressions ?? Infinity), affordable);
}
