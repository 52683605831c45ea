import type { Agent } from '../../agent.ts';
import type { Job } from '../../jobs/job.ts';
import type { AdBuy, PackageObservation } from '../../model/ad-server/records.ts';
import { AD_SERVER } from '../../model/audit.ts';
import { followClock, statusAfterChange } from '../../model/buy-status.ts';
import { isFinished, isMakeBelieve } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { transaction } from '../../store/database.ts';
import type { Database } from '../../store/database.ts';
import type { Standing } from '../books/standing.ts';
import { adServerOf, isOnAdServer, toAdBuy } from '../buys/ad-buy.ts';
import { laneOf } from '../buys/change.ts';
import type { Change } from '../buys/change.ts';
import { differences, summarise } from '../buys/difference.ts';
import type { Action } from '../buys/difference.ts';
import { bestStanding, knownStanding } from '../delivery/standing.ts';
import { adopt, withoutOurs } from './adopt.ts';
import { recordBuy } from './record.ts';

export const DRIFT_JOB = 'adopt-drift';

const FIELDS: Partial<Record<Action, string>> = {
  pause: 'paused',
  resume: 'paused',
  cancel: 'canceled',
  remove_packages: 'canceled',
  extend_flight: 'end_time',
  shorten_flight: 'end_time',
  update_flight_dates: 'start_time',
};

export function queueDriftCheck(agent: Agent, db: Database, buyId: string): Promise<void> {
  return agent.jobs.enqueue(
    db,
    DRIFT_JOB,
    { buyId },
    { lane: laneOf(buyId), uniqueKey: `${DRIFT_JOB}:${buyId}` },
  );
}

/** A job in a buy's lane. `attempts` are what changes that have not finished may have sent. */
export interface Turn {
  agent: Agent;
  job: Job<unknown>;
  signal: AbortSignal;
  attempts: AdBuy[];
}

export const attemptsOf = (changes: Change[]): AdBuy[] =>
  changes.flatMap(({ undo, attempted }) => undo?.attempted ?? attempted ?? []);

export async function observe(
  agent: Agent,
  buy: MediaBuy,
  signal: AbortSignal,
): Promise<PackageObservation[]> {
  if (isMakeBelieve(buy) || !isOnAdServer(agent, buy)) return [];
  const adServer = await adServerOf(agent, buy, { signal });
  return adServer('readStatus', (server, call) => server.readStatus(call, toAdBuy(agent, buy)));
}

export function adopted(
  agent: Agent,
  buy: MediaBuy,
  seen: PackageObservation[],
  standing: Standing,
): MediaBuy | undefined {
  if (seen.length === 0 || isFinished(buy)) return undefined;
  const { exactPauses } = agent.adapter.capabilities;
  const held = adopt(buy, seen, { now: new Date().toISOString(), exactPauses, standing });
  return differences(buy, held).length > 0 ? held : undefined;
}

/** The packages that the books have closed, and that someone has started again on the ad server. */
export function restarted(buy: MediaBuy, seen: PackageObservation[]): string[] {
  const now = new Date().toISOString();
  return seen.flatMap(({ packageId, state, endTime }) => {
    const pkg = buy.packages.find(({ id }) => id === packageId);
    const closed = pkg && (isFinished(buy) || pkg.cancellation);
    return closed && state === 'live' && Date.parse(endTime ?? pkg.endTime) > Date.parse(now)
      ? packageId
      : [];
  });
}

/** False as well when the ad server cannot be read: that must hold up nothing, and the next sweep looks again. */
export async function hasDrifted(agent: Agent, buy: MediaBuy, signal: AbortSignal): Promise<boolean> {
  try {
    const seen = await observe(agent, buy, signal);
    return adopted(agent, buy, seen, { rows: [] }) !== undefined || restarted(buy, seen).length > 0;
  } catch (err) {
    agent.log.warn({ err, mediaBuyId: buy.id }, 'Could not read a media buy from the ad server.');
    return false;
  }
}

/**
 * Stores what people have changed on the ad server, and returns the buy as it is then stored. Only from inside the
 * buy's lane, where a change of our own cannot be taken for theirs. `hurried` makes do with the figures at hand.
 */
export async function takeInEdits(
  { agent, job, signal, attempts }: Turn,
  stored: MediaBuy,
  observations: PackageObservation[],
  hurried = false,
): Promise<MediaBuy> {
  if (observations.length === 0) return stored;
  const { buy: was, history } = followClock(stored, new Date().toISOString());
  const seen = withoutOurs(observations, toAdBuy(agent, was), attempts);
  const standing = !seen.some(({ budget }) => budget)
    ? { rows: [] }
    : await (hurried ? knownStanding(agent, was) : bestStanding(agent, was, signal));
  const held = adopted(agent, was, seen, standing);
  if (!held) return stored;
  const [found, now] = [differences(was, held), new Date().toISOString()];
  const buy = { ...held, status: statusAfterChange(held, now), revision: was.revision + 1, updatedAt: now };
  const entry = {
    revision: buy.revision,
    at: now,
    actor: AD_SERVER.id,
    action: 'changed_on_ad_server',
    summary: summarise(found),
  };
  const recorded = await transaction(agent.db, async (tx) => {
    await job.hold(tx);
    return recordBuy(agent, tx, {
      stored,
      buy,
      history: [...history, entry],
      operation: 'media_buy.drifted',
      principal: AD_SERVER,
      unasked: true,
    });
  });
  for (const field of new Set(found.map(({ action }) => (action && FIELDS[action]) ?? 'budget')))
    agent.metrics.drift.inc({ field });
  return recorded;
}
