import type { MediaBuy } from '../../model/buy.ts';
import { addDays, dayOf, firstOfNextMonth, startOfDay } from '../../model/calendar.ts';
import { reportDelayMs } from '../books/lag.ts';

const HOUR_MS = 3_600_000;

/** The next full hour, or the next midnight or first of the month in the tenant's zone, once the flight has begun. */
export function nextReportAt(buy: MediaBuy, timeZone: string, now: number): Date {
  const from = Math.max(now, Date.parse(buy.startTime));
  const frequency = buy.reportingWebhook?.reporting_frequency;
  if (frequency === 'hourly') return new Date((Math.floor(from / HOUR_MS) + 1) * HOUR_MS);
  const today = dayOf(from, timeZone);
  return startOfDay(frequency === 'daily' ? addDays(today, 1) : firstOfNextMonth(today), timeZone);
}

/** When the ad server should have all of a finished buy's figures. */
export function finalReportAt(buy: MediaBuy): Date {
  const stoppedAt = Math.min(Date.parse(buy.endTime), Date.parse(buy.updatedAt));
  return new Date(stoppedAt + (stoppedAt < Date.parse(buy.startTime) ? 0 : reportDelayMs(buy)));
}
