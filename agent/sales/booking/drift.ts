import type { Agent } from '../../agent.ts';
import type { Job } from '../../jobs/job.ts';
import type { PackageObservation } from '../../model/ad-server/records.ts';
import { AD_SERVER } from '../../model/audit.ts';
import { followClock, statusAfterChange } from '../../model/buy-status.ts';
import { isFinished, livePackages, released } from '../../model/buy.ts';
import type { Cancellation, MediaBuy, Package } from '../../model/buy.ts';
import { money } from '../../model/money.ts';
import { transaction } from '../../store/database.ts';
import type { Database } from '../../store/database.ts';
import { selectStoredBuy } from '../../store/media-buys.ts';
import { adServerOf, isOnAdServer, toAdBuy } from '../buys/ad-buy.ts';
import { laneOf } from '../buys/change.ts';
import { differences, summarise } from '../buys/difference.ts';
import type { Action } from '../buys/difference.ts';
import { recordBuy } from './record.ts';

export const DRIFT_JOB = 'adopt-drift';

const FIELDS: Partial<Record<Action, string>> = {
  pause: 'paused',
  resume: 'paused',
  cancel: 'canceled',
  remove_packages: 'canceled',
  extend_flight: 'end_time',
  shorten_flight: 'end_time',
};

/** The buy as the ad server holds it. The ad server is what serves, so it wins. */
export function adopt(buy: MediaBuy, observations: PackageObservation[], now: string): MediaBuy {
  const cancellation: Cancellation = {
    canceled_at: now,
    canceled_by: 'seller',
    reason: 'Canceled on the ad server.',
  };
  const seen = new Map(observations.map((observation) => [observation.packageId, observation]));
  const live = livePackages(buy);
  const stateOf = ({ id, paused }: Package): PackageObservation['state'] =>
    seen.get(id)?.state ?? (paused || buy.paused ? 'paused' : 'live');
  if (live.length > 0 && live.every((pkg) => stateOf(pkg) === 'canceled')) {
    return {
      ...buy,
      status: 'canceled',
      cancellation,
      packages: buy.packages.map(released),
    };
  }
  // Ad servers show a package that waits for creatives as live or as paused, whatever was asked, so its state says nothing.
  const telling = live.filter(
    (pkg) => pkg.placed.length > 0 && pkg.endTime > now && stateOf(pkg) !== 'canceled',
  );
  const allPaused = telling.every((pkg) => stateOf(pkg) === 'paused');
  const paused = buy.paused ? allPaused : allPaused && telling.some((pkg) => !pkg.paused);
  const packages = buy.packages.map((pkg): Package => {
    const { budget, endTime } = seen.get(pkg.id) ?? {};
    if (pkg.cancellation) return pkg;
    if (stateOf(pkg) === 'canceled') return { ...released(pkg), cancellation };
    return {
      ...pkg,
      paused: paused || !telling.includes(pkg) ? pkg.paused : stateOf(pkg) === 'paused',
      budget: budget ? money(budget.amount, buy.currency) : pkg.budget,
      impressions: budget ? undefined : pkg.impressions,
      endTime: endTime ? new Date(endTime).toISOString() : pkg.endTime,
    };
  });
  const ends = packages.filter((pkg) => !pkg.cancellation).map(({ endTime }) => endTime);
  const endMoved = live.some(({ id }) => seen.get(id)?.endTime);
  return {
    ...buy,
    paused,
    heldBySeller: paused && buy.heldBySeller,
    packages,
    endTime: endMoved ? ends.reduce((a, b) => (a > b ? a : b), buy.startTime) : buy.endTime,
  };
}

/** Nothing when the two agree, or when the ad server cannot be read: that must hold up nothing, and the next sweep looks again. */
export async function readDrift(
  agent: Agent,
  buy: MediaBuy,
  signal: AbortSignal,
): Promise<MediaBuy | undefined> {
  if (isFinished(buy) || !isOnAdServer(agent, buy)) return undefined;
  try {
    const adServer = await adServerOf(agent, buy, { signal });
    const observations = await adServer('readStatus', (server, call) =>
      server.readStatus(call, toAdBuy(agent, buy)),
    );
    const held = adopt(buy, observations, new Date().toISOString());
    return differences(buy, held).length > 0 ? held : undefined;
  } catch (err) {
    agent.log.warn({ err, mediaBuyId: buy.id }, 'Could not read a media buy from the ad server.');
    return undefined;
  }
}

export function queueDriftCheck(agent: Agent, db: Database, buyId: string): Promise<void> {
  return agent.jobs.enqueue(
    db,
    DRIFT_JOB,
    { buyId },
    { lane: laneOf(buyId), uniqueKey: `${DRIFT_JOB}:${buyId}` },
  );
}

/** Looks again from inside the buy's lane, where a change of our own that is under way cannot be taken for drift. */
export async function adoptDrift(agent: Agent, job: Job<{ buyId: string }>): Promise<void> {
  const stored = await selectStoredBuy(agent.db, job.payload.buyId);
  if (!stored) return;
  const now = new Date().toISOString();
  const { buy: was, history } = followClock(stored, now);
  const held = await readDrift(agent, was, job.signal);
  if (!held) return;
  const found = differences(was, held);
  const buy = { ...held, status: statusAfterChange(held, now), revision: was.revision + 1, updatedAt: now };
  const entry = {
    revision: buy.revision,
    at: now,
    actor: AD_SERVER.id,
    action: 'changed_on_ad_server',
    summary: summarise(found),
  };
  await transaction(agent.db, async (tx) => {
    await job.finish(tx);
    await recordBuy(agent, tx, {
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
}
