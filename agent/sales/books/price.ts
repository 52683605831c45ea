import type { PricingModel } from '../../../crds/tenant/product.ts';
import type { Terms } from '../../model/books.ts';
import type { Package } from '../../model/buy.ts';
import { compare, fromMicros, scale, sum, toMicros } from '../../model/money.ts';
import type { Money } from '../../model/money.ts';
import { perThousand } from '../buys/goal.ts';
import type { Figures } from './figures.ts';

const BILLED = {
  cpm: 'impressions',
  vcpm: 'viewableImpressions',
  cpc: 'clicks',
  cpv: 'views',
  cpcv: 'completedViews',
  cpp: 'grps',
  flat_rate: 'impressions',
} as const satisfies Record<PricingModel, keyof Figures>;

/** Rating points come in fractions. */
const inMillionths = (units: number): bigint => BigInt(Math.round(units * 1000)) * 1000n;

/** What the package's price pays for. Nothing when it was not counted. */
export const billedUnits = ({ pricing }: Package, figures: Partial<Figures>): number | undefined =>
  figures[BILLED[pricing.pricing_model]];

export const costOfUnits = (pkg: Package, rate: Money, units: number): Money =>
  scale(rate, inMillionths(units), perThousand(pkg) ? 1e9 : 1e6);

/** The same price for another number of units. */
export const inProportion = (worth: Money, from: number, to: number): Money =>
  scale(worth, inMillionths(to), inMillionths(from));

/** An interval of instants, with an exclusive end. */
export interface Span {
  from: string;
  to: string;
}

/** The prices of a day in order, each with the number of the day's units that came before it. */
export function pricesDuring(history: Terms[], { from, to }: Span): { rate: Money; after: number }[] {
  const first = Math.max(
    0,
    history.findLastIndex(({ since }) => since < from),
  );
  const prices = [{ rate: history[first]!.rate, after: 0 }];
  for (const { since, rate, unitsThatDay = 0 } of history.slice(first + 1)) {
    const last = prices.at(-1)!;
    if (since < to && compare(rate, last.rate) !== 0)
      prices.push({ rate, after: Math.max(last.after, unitsThatDay) });
  }
  return prices;
}

/** What a day's first `units` cost. */
export function costOfDay(pkg: Package, prices: ReturnType<typeof pricesDuring>, units: number): Money {
  const parts = prices.map(({ rate, after }, index) =>
    costOfUnits(pkg, rate, Math.max(0, Math.min(units, prices[index + 1]?.after ?? Infinity) - after)),
  );
  return sum(parts, pkg.budget.currency);
}

/**
 * What a flat rate has earned by an instant. Each set of terms spreads what is left of the price over what is left of
 * its flight, so new dates never touch the past. Time for which it was stopped is used up, and earns nothing.
 */
function accruedBy(history: Terms[], instant: string): bigint {
  let [used, earned] = [0n, 0n];
  for (const [index, { since, rate, startTime, endTime, state }] of history.entries()) {
    const [from, end] = [Math.max(Date.parse(since), Date.parse(startTime)), Date.parse(endTime)];
    const until = Math.min(end, Date.parse(instant), Date.parse(history[index + 1]?.since ?? instant));
    if (until <= from || used >= toMicros(rate)) continue;
    const part = ((toMicros(rate) - used) * BigInt(until - from)) / BigInt(end - from);
    used += part;
    if (state !== 'stopped') earned += part;
  }
  return earned;
}

/** A difference of running totals, so that the days add up to the price exactly. */
export const accruedDuring = (pkg: Package, history: Terms[], { from, to }: Span): Money =>
  fromMicros(to > from ? accruedBy(history, to) - accruedBy(history, from) : 0n, pkg.budget.currency);
