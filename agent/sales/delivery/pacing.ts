import type { MediaBuy, Package } from '../../model/buy.ts';
import { compare, toNumber } from '../../model/money.ts';
import { ratio } from '../books/figures.ts';
import type { Figures } from '../books/figures.ts';

/** Spend against an even pace: 1 is on track. */
export function pacingIndex(pkg: Package, { spend }: Figures, now: number): number | undefined {
  const [start, end] = [Date.parse(pkg.startTime), Date.parse(pkg.endTime)];
  const elapsed = Math.min(1, Math.max(0, (now - start) / (end - start)));
  return ratio(toNumber(spend), toNumber(pkg.budget) * elapsed);
}

export function deliveryStatus(buy: MediaBuy, pkg: Package, lifetime: Figures, now: number): string {
  if (compare(lifetime.spend, pkg.budget) >= 0) return 'budget_exhausted';
  if (lifetime.impressions >= (pkg.impressions ?? Infinity)) return 'goal_met';
  if (now >= Date.parse(pkg.endTime)) return 'flight_ended';
  const serving =
    buy.status === 'active' &&
    !pkg.paused &&
    !pkg.cancellation &&
    pkg.placed.length > 0 &&
    now >= Date.parse(pkg.startTime);
  return serving ? 'delivering' : 'not_delivering';
}
