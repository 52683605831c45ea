import { setTimeout as sleep } from 'node:timers/promises';
import type { Agent } from '../../agent.ts';
import { isFinished } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { selectLane } from '../../store/jobs.ts';
import { selectBuys } from '../../store/media-buys.ts';
import { laneOf } from './change.ts';

export const FOLLOW_CLOCK_JOB = 'follow-clock';

const POLL_MS = 25;
export const MOST_AWAITED = 200;

export function queueClockCheck({ jobs, db }: Agent, buyId: string): Promise<void> {
  return jobs.enqueue(
    db,
    FOLLOW_CLOCK_JOB,
    { buyId },
    { lane: laneOf(buyId), uniqueKey: `${FOLLOW_CLOCK_JOB}:${buyId}` },
  );
}

export const isPastItsEnd = (buy: MediaBuy): boolean =>
  !isFinished(buy) && buy.endTime <= new Date().toISOString();

/** Has the ad server asked whether these buys have really ended, and waits for that unless something holds it up. */
export async function awaitEnds(agent: Agent, buyIds: string[]): Promise<void> {
  for (const id of buyIds) await queueClockCheck(agent, id);
  const deadline = performance.now() + agent.timing.answerWithinMs;
  for (const id of buyIds)
    for (let wait = POLL_MS; performance.now() < deadline; wait = Math.min(wait * 1.5, 500)) {
      const lane = await selectLane(agent.db, laneOf(id));
      if (lane[0]?.state === 'waiting' || !lane.some(({ kind }) => kind === FOLLOW_CLOCK_JOB)) break;
      await sleep(wait);
    }
}

/** What `read` gives, read again if any of it had reached its end. */
export async function withEndsSettled(agent: Agent, read: () => Promise<MediaBuy[]>): Promise<MediaBuy[]> {
  const buys = await read();
  const ended = buys.filter(isPastItsEnd).map(({ id }) => id);
  if (ended.length === 0) return buys;
  await awaitEnds(agent, ended);
  return read();
}

export async function currentBuy(agent: Agent, id: string): Promise<MediaBuy | undefined> {
  return (await withEndsSettled(agent, () => selectBuys(agent.db, { ids: [id] })))[0];
}
