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

/** The campaign's end, when it falls on another day than the package's. Broadstreet may keep only the day. */
export function movedEnd(campaign: Campaign, pkg: AdPackage, timeZone: string): string | undefined {
  if (!campaign.end_date) return undefined;
  const last = parseTime(campaign.end_date, timeZone, '23:59:59');
  if (dayOf(last, timeZone) === dayOf(lastSecondOf(pkg), timeZone)) return undefined;
  return new Date(last + 1000).toISOString();
}
