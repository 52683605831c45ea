export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** The tenant moves between these. Their days begin on the hour, and 13 or 14 hours apart. */
export const ZONES = ['America/New_York', 'Asia/Tokyo'] as const;
export type Zone = (typeof ZONES)[number];

const formats = new Map(ZONES.map((timeZone) => [timeZone, new Intl.DateTimeFormat('sv-SE', { timeZone })]));
const known = new Map<string, string>();

export function dayIn(zone: Zone, instant: number): string {
  const key = `${zone} ${Math.floor(instant / HOUR)}`;
  if (known.size > 10_000) known.clear();
  if (!known.has(key)) known.set(key, formats.get(zone)!.format(instant));
  return known.get(key)!;
}

/** Cuts a stretch of time at every midnight of either zone, so that each piece lies in one day of both. */
export function piecesOf(from: number, to: number): [number, number][] {
  const pieces: [number, number][] = [];
  for (let [start, at] = [from, from]; at < to;) {
    at = Math.min(to, (Math.floor(at / HOUR) + 1) * HOUR);
    if (at < to && ZONES.every((zone) => dayIn(zone, at) === dayIn(zone, start))) continue;
    pieces.push([start, at]);
    start = at;
  }
  return pieces;
}

export const iso = (instant: number) => new Date(instant).toISOString();
export const spoken = (instant: number) => iso(instant).slice(5, 16).replace('T', ' ');
