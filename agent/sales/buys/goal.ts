import { rateOf } from '../../model/buy.ts';
import type { Package } from '../../model/buy.ts';
import { toMicros, unitsFor } from '../../model/money.ts';

export const perThousand = ({ pricing }: Package): boolean =>
  pricing.pricing_model === 'cpm' || pricing.pricing_model === 'vcpm';

const affordable = (pkg: Package): number => unitsFor(pkg.budget, rateOf(pkg), perThousand(pkg) ? 1000 : 1);

/** The units that the ad server is to deliver. */
export function goalOf(pkg: Package): number | undefined {
  if (pkg.pricing.pricing_model === 'flat_rate') return undefined;
  const wanted = pkg.impressions === undefined ? Infinity : Math.floor(pkg.impressions);
  return toMicros(rateOf(pkg)) === 0n ? pkg.impressions : Math.min(wanted, affordable(pkg));
}
