export const DAY_MS = 86_400_000;

const formats = new Map<string, Intl.DateTimeFormat>();

/** The calendar day (`YYYY-MM-DD`) on which an instant falls in a zone. */
export function dayOf(instant: Date | string | number, timeZone: string): string {
  let format = formats.get(timeZone);
  if (!format)
    formats.set(timeZone, (format = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short' })));
  return format.format(new Date(instant));
}

export const addDays = (day: string, days: number): string =>
  new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);

export const firstOfMonth = (day: string): string => `${day.slice(0, 7)}-01`;

export const firstOfNextMonth = (day: string): string => firstOfMonth(addDays(firstOfMonth(day), 31));

/** The first instant of a day in a zone. Searched for, because some zones skip midnight. */
export function startOfDay(day: string, timeZone: string): Date {
  const step = 900_000;
  let [before, within] = [(Date.parse(day) - DAY_MS) / step, (Date.parse(day) + DAY_MS) / step];
  while (within - before > 1) {
    const middle = Math.floor((before + within) / 2);
    if (dayOf(middle * step, timeZone) < day) before = middle;
    else within = middle;
  }
  return new Date(within * step);
}

/** How many calendar days a flight touches. Its end is exclusive. */
export function flightDays(startTime: string, endTime: string, timeZone: string): number {
  const [first, last] = [dayOf(startTime, timeZone), dayOf(Date.parse(endTime) - 1, timeZone)];
  return Math.max(1, (Date.parse(last) - Date.parse(first)) / DAY_MS + 1);
}
