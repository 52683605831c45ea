import { setTimeout as sleep } from 'node:timers/promises';

export interface RateLimit {
  requests: number;
  seconds: number;
}

/** Requests arrive closer together than they left, so the window is kept a little wider than the vendor's. */
const MARGIN = 1.05;

/** Returns a function that waits until one more request fits in the limit. Callers go in order of arrival. */
export function createPacer({ requests, seconds }: RateLimit): (signal: AbortSignal) => Promise<void> {
  const turns: number[] = [];
  return async (signal) => {
    const now = performance.now();
    const oldest = turns.length >= requests ? turns.shift() : undefined;
    const turn = Math.max(now, (oldest ?? -Infinity) + seconds * 1000 * MARGIN);
    turns.push(turn);
    if (turn > now) await sleep(turn - now, undefined, { signal });
  };
}
