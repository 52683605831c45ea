import type { AdPackage } from '../model/ad-server/records.ts';
import { scale, sum } from '../model/money.ts';
import type { Money } from '../model/money.ts';

/** The budget that a goal set on the ad server amounts to. What had been delivered keeps its cost. */
export function budgetOfGoal({ delivered }: AdPackage, rate: Money, goal: number, per = 1): Money {
  if (!delivered) return scale(rate, goal, per);
  return sum([delivered.spend, scale(rate, Math.max(0, goal - delivered.units), per)], rate.currency);
}
