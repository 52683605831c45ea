import { DAY_MS, startOfDay } from '../../model/calendar.ts';

/**
 * A stretch of the tenant's calendar, in days since 1970, with an exclusive end. Whole numbers are its midnights, so
 * every day is as long as every other, and a flight of any length is two numbers.
 */
export interface Days {
  from: number;
  to: number;
}

const formats = new Map<string, Intl.DateTimeFormat>();

export function placeOf(instant: string | number, timeZone: string): number {
  let format = formats.get(timeZone);
  if (!format)
    formats.set(timeZone, (format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' })));
  const date = new Date(instant);
  const [, sign = '+', hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(date)) ?? [];
  const offsetMs = (sign === '+' ? 1 : -1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  return (date.getTime() + offsetMs) / DAY_MS;
}

export const placeOfDate = (date: string): number => Date.parse(date) / DAY_MS;

/** As `YYYY-MM-DD`. */
export const dateAt = (place: number): string =>
  new Date(Math.floor(place) * DAY_MS).toISOString().split('T')[0]!;

export const midnightAt = (place: number, timeZone: string): string =>
  startOfDay(dateAt(place), timeZone).toISOString();

export const lengthOf = ({ from, to }: Days): number => Math.max(0, to - from);

export const overlap = (a: Days, b: Days): number =>
  Math.max(0, Math.min(a.to, b.to) - Math.max(a.from, b.from));

/** The whole days that it touches. */
export const touched = ({ from, to }: Days): Days => ({ from: Math.floor(from), to: Math.ceil(to) });

/** The calendar month of a place, or one `later` than that. */
export function monthAt(place: number, later = 0): Days {
  const date = new Date(Math.floor(place) * DAY_MS);
  const first = (months: number): number =>
    Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + months) / DAY_MS;
  return { from: first(later), to: first(later + 1) };
}

/** What is left of a stretch, in order. */
export function without(whole: Days, taken: Days[]): Days[] {
  const left: Days[] = [];
  let { from } = whole;
  for (const one of taken.toSorted((a, b) => a.from - b.from)) {
    left.push({ from, to: Math.min(one.from, whole.to) });
    from = Math.max(from, one.to);
  }
  return [...left, { from, to: whole.to }].filter((days) => lengthOf(days) > 0);
}

/** Whole days as buyers are told them. The end is the last day. */
export const datesOf = ({ from, to }: Days): { start_date: string; end_date: string } => ({
  start_date: dateAt(from),
  end_date: dateAt(to - 1),
});

export const spellDays = (days: Days): string =>
  lengthOf(days) > 1 ? `${dateAt(days.from)} to ${dateAt(days.to - 1)}` : dateAt(days.from);
