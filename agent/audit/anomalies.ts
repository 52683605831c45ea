import { DAY_MS } from '../model/calendar.ts';
import type { Finding } from '../model/finding.ts';
import type { CallCount } from '../store/call-counts.ts';

export const HOUR_MS = 3_600_000;

/** With less past than this, nothing can be called unusual. */
const BASELINE = { days: 7, calls: 200 };
const VOLUME = { timesBusiestHour: 5, calls: 100 };
/** Fewer calls than this in an hour are never unusual in their timing or their tools. */
const NOTICEABLE_CALLS = 20;
const RARE_SHARE = 0.001;

const total = (counts: CallCount[]): number => counts.reduce((sum, { calls }) => sum + calls, 0);

/** Whether two hours are neighbours on the clock, which also allows for daylight saving. */
const nearOnTheClock = (a: number, b: number): boolean =>
  [0, 1, 23].includes((Math.abs(a - b) / HOUR_MS) % 24);

/** How one hour of a principal's calls departs from that principal's own past. */
export function findAnomalies(counts: CallCount[], hour: number): Pick<Finding, 'type' | 'summary'>[] {
  const past = counts.filter((count) => count.hour < hour);
  const present = counts.filter((count) => count.hour === hour);
  const [pastCalls, calls] = [total(past), total(present)];
  const established = past.some((count) => count.hour <= hour - BASELINE.days * DAY_MS);
  if (!established || pastCalls < BASELINE.calls || calls < NOTICEABLE_CALLS) return [];

  const found: Pick<Finding, 'type' | 'summary'>[] = [];
  const busiest = Math.max(...[...Map.groupBy(past, (count) => count.hour).values()].map(total));
  if (calls >= VOLUME.calls && calls > busiest * VOLUME.timesBusiestHour)
    found.push({
      type: 'unusual_volume',
      summary: `${calls} calls in an hour; the most before was ${busiest}`,
    });

  const isRare = (usual: CallCount[]): boolean => total(usual) < pastCalls * RARE_SHARE;
  if (isRare(past.filter((count) => nearOnTheClock(count.hour, hour))))
    found.push({ type: 'unusual_hours', summary: `${calls} calls at a time of day that is usually quiet` });

  const strange = present.filter(({ tool }) => isRare(past.filter((count) => count.tool === tool)));
  if (total(strange) >= Math.max(NOTICEABLE_CALLS, calls / 2)) {
    const tools = strange.map(({ tool }) => tool).join(', ');
    found.push({
      type: 'unusual_tools',
      summary: `${total(strange)} calls to tools hardly used before: ${tools}`,
    });
  }
  return found;
}
