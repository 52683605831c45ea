import { SYSTEM } from './audit.ts';
import { isFinished, isMakeBelieve, livePackages } from './buy.ts';
import type { BuyStatus, HistoryEntry, MediaBuy } from './buy.ts';

/** When the clock will next change the status. */
export function nextStatusAt(buy: MediaBuy): string | undefined {
  if (isFinished(buy)) return undefined;
  return buy.status === 'pending_start' ? buy.startTime : buy.endTime;
}

const running = (buy: MediaBuy): BuyStatus => (buy.paused ? 'paused' : 'active');

/** The status that follows from a change just made. A buy never goes back to waiting: losing a creative impairs it. */
export function statusAfterChange(buy: MediaBuy, now: string): BuyStatus {
  if (isFinished(buy)) return buy.status;
  if (buy.status === 'active' || buy.status === 'paused') return running(buy);
  if (buy.status === 'pending_creatives' && livePackages(buy).every(({ placed }) => placed.length === 0))
    return buy.status;
  return now < buy.startTime ? 'pending_start' : running(buy);
}

/**
 * The buy as the clock has moved it by `now`, and the steps that it took. Reads apply this too, so a
 * status and its revision are right at once, and the same once they are stored. The end is another matter: staff may
 * have moved it on the ad server, and a finished buy stays finished. So it comes only once someone has `looked` there.
 */
export function followClock(
  stored: MediaBuy,
  now: string,
  looked = isMakeBelieve(stored),
): { buy: MediaBuy; history: HistoryEntry[] } {
  const history: HistoryEntry[] = [];
  let buy = stored;
  for (let at = nextStatusAt(buy); at !== undefined && at <= now; at = nextStatusAt(buy)) {
    const starts = buy.status === 'pending_start';
    if (!starts && !looked) break;
    buy = {
      ...buy,
      status: starts ? running(buy) : 'completed',
      revision: buy.revision + 1,
      updatedAt: at > buy.updatedAt ? at : buy.updatedAt,
    };
    history.push({
      revision: buy.revision,
      at,
      actor: SYSTEM.id,
      action: starts ? 'started' : 'completed',
      summary: `The flight ${starts ? 'began' : 'ended'}.`,
    });
  }
  return { buy, history };
}

export const asOfNow = (stored: MediaBuy): MediaBuy => followClock(stored, new Date().toISOString()).buy;
