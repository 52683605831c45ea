import { followClock } from '../../model/buy-status.ts';
import { isMakeBelieve } from '../../model/buy.ts';
import { isStop, stopsAds } from '../buys/change.ts';
import { isRefusal } from './attempt.ts';
import type { Attempt } from './attempt.ts';
import { attemptsOf, observe, takeInEdits } from './drift.ts';

/** How long a stop spends finding out what staff have done on the ad server. */
const STOP_LOOKS_FOR_MS = 3000;

/** Takes in what people have changed on the ad server, so that the change is planned on it and does not undo it. */
export async function merge(attempt: Attempt): Promise<void> {
  const { agent, change, signal, stored } = attempt;
  if (change.blank) return;
  const [stop, now] = [isStop(change), new Date().toISOString()];
  const reading = observe(
    agent,
    stored,
    stop ? AbortSignal.any([signal, AbortSignal.timeout(STOP_LOOKS_FOR_MS)]) : signal,
  );
  // What only stops ads, or takes a change back, goes on without it.
  const seen = await reading.catch((error: unknown) => {
    if (signal.aborted || !(stop || (isRefusal(error) && (change.undo || stopsAds(change))))) throw error;
  });
  const attempts = [
    ...attempt.overtaken,
    ...attemptsOf([change]),
    ...(attempt.attempted ? [attempt.attempted] : []),
  ];
  attempt.stored = await takeInEdits({ ...attempt, attempts }, stored, seen ?? [], stop);
  // A buy that ends by the clock alone may already have been reported as finished.
  const ended = isMakeBelieve(stored) && stored.endTime <= now;
  // What this one overtook may yet extend the flight, so a stop must not find the buy finished.
  const looked = seen !== undefined && (ended || !attempt.outOfTurn);
  const { buy, history } = followClock(attempt.stored, ended ? now : change.at, looked);
  Object.assign(attempt, { was: buy, clockSteps: history });
}
