import type { MediaBuy } from '../../model/buy.ts';
import { addDays, dayOf, firstOfNextMonth, startOfDay } from '../../model/calendar.ts';

const HOUR_MS = 3_600_000;

/** The next full hour, or the next midnight or first of the month in the tenant's zone, once the flight has begun. */
export function nextReportAt(buy: MediaBuy, timeZone: string, now: number): Date {
  const from = Math.max(now, Date.parse(buy.startTime));
  const frequency = buy.reportingWebhook?.reporting_frequency;
  if (frequency === 'hourly') return new Date((Math.floor(from / HOUR_MS) + 1) * HOUR_MS);
  const today = dayOf(from, timeZone);
  return startOfDay(frequency === 'daily' ? addDays(today, 1) : firstOfNextMonth(today), timeZone);
}

/** When the ad server should have all of a finished buy's figures, by the delay that its products promise. */
export function finalReportAt({ startTime, endTime, updatedAt, packages }: MediaBuy): Date {
  const stoppedAt = Math.min(Date.parse(endTime), Date.parse(updatedAt));
  if (stoppedAt < Date.parse(startTime)) return new Date(stoppedAt);
  const delays = packages.map(({ product: { offer } }) => {
    const reporting = offer.reporting_capabilities as { expected_delay_minutes?: number } | undefined;
    return reporting?.expected_delay_minutes ?? 0;
  });
  return new Date(stoppedAt + Math.max(0, ...delays) * 60_000);
}
