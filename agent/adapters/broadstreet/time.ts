import type { AdPackage } from '../../model/ad-server/records.ts';
import { dayOf } from '../../model/calendar.ts';
import type { Campaign } from './api.ts';

const formats = new Map<string, Intl.DateTimeFormat>();

/** `YYYY-MM-DD HH:mm:ss` on the clocks of a zone. */
export function localTime(instant: number, timeZone: string): string {
  let format = formats.get(timeZone);
  if (!format)
    formats.set(
      timeZone,
      (format = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' })),
    );
  return format.format(instant);
}

/** A time with no offset is on the clocks of the zone, and a bare day is taken at `timeOfDay`. */
export function parseTime(text: string, timeZone: string, timeOfDay = '00:00:00'): number {
  if (/:\d\d(\.\d+)? ?(Z|[+-]\d\d:?\d\d)$/.test(text)) return Date.parse(text);
  const asUtc = (local: string): number => Date.parse(`${local.replace(' ', 'T')}Z`);
  const clock = asUtc(text.length === 10 ? `${text} ${timeOfDay}` : text);
  const correct = (guess: number): number => guess + clock - asUtc(localTime(guess, timeZone));
  // Twice, because the offset at the first guess may not be the one at the answer.
  return correct(correct(clock));
}

/** Our end is exclusive, and Broadstreet is given the last second that serves. */
export const lastSecondOf = (pkg: AdPackage): number => Date.parse(pkg.endTime) - 1000;

/** Broadstreet may keep only the day, so the first and last moments of the booked day are no edit. */
function isMoved(held: number, booked: number, timeZone: string): boolean {
  if (dayOf(held, timeZone) !== dayOf(booked, timeZone)) return true;
  return Math.abs(held - booked) >= 60_000 && !/ (00:00|23:59):/.test(localTime(held, timeZone));
}

export function movedStart(campaign: Campaign, pkg: AdPackage, timeZone: string): string | undefined {
  const first = campaign.start_date ? parseTime(campaign.start_date, timeZone) : undefined;
  return first && isMoved(first, Date.parse(pkg.startTime), timeZone)
    ? new Date(first).toISOString()
    : undefined;
}

export function movedEnd(campaign: Campaign, pkg: AdPackage, timeZone: string): string | undefined {
  const last = campaign.end_date ? parseTime(campaign.end_date, timeZone, '23:59:59') : undefined;
  return last && isMoved(last, lastSecondOf(pkg), timeZone) ? new Date(last + 1000).toISOString() : undefined;
}

/** A campaign's dates, in the form in which they are written. */
export function datesOf(
  { start_date: start, end_date: end }: Campaign,
  timeZone: string,
): Record<string, unknown> {
  return {
    start_date: start && localTime(parseTime(start, timeZone), timeZone),
    end_date: end && localTime(parseTime(end, timeZone, '23:59:59'), timeZone),
  };
}
