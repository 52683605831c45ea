import type { Agent } from '../../agent.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { DAY_MS } from '../../model/calendar.ts';
import { bookOf } from './ledger.ts';

/** Reports are read for three days after a flight, and the last of them must count. */
const LONGEST_LAG_MS = 2 * DAY_MS;

/** How far behind a buy's products say that their reports may be. */
export function reportDelayMs({ packages }: MediaBuy): number {
  const delays = packages.map(({ product: { offer } }) => {
    const reporting = offer.reporting_capabilities as { expected_delay_minutes?: number } | undefined;
    return reporting?.expected_delay_minutes ?? 0;
  });
  return Math.max(0, ...delays) * 60_000;
}

/** Up to when figures that were read or entered at some time are whole. */
export function wholeUntil(agent: Agent, buy: MediaBuy, readAt: Date): Date {
  const lag = bookOf(agent, buy).pricing === 'stated' ? 0 : Math.min(reportDelayMs(buy), LONGEST_LAG_MS);
  return new Date(readAt.getTime() - lag);
}
