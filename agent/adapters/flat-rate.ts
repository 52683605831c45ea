import type { AdPackage } from '../model/ad-server/records.ts';
import { addDays, startOfDay } from '../model/calendar.ts';
import { scale, subtract } from '../model/money.ts';
import type { Money } from '../model/money.ts';

/** The part of a flat price that the flight has earned by an instant. */
export function flatSpendBy(pkg: AdPackage, instant: number): Money {
  const [start, end] = [Date.parse(pkg.startTime), Date.parse(pkg.endTime)];
  return scale(pkg.rate, Math.max(0, Math.min(instant, end) - start), Math.max(1, end - start));
}

/** A difference of running totals, so that the days add up to the price exactly. */
export function flatSpendOn(pkg: AdPackage, day: string, timeZone: string): Money {
  const by = (start: string): Money =>
    flatSpendBy(pkg, Math.min(startOfDay(start, timeZone).getTime(), Date.now()));
  return subtract(by(addDays(day, 1)), by(day));
}
