import { perAgent } from '../../agent.ts';
import type { Agent } from '../../agent.ts';
import type { PackageSnapshot } from '../../model/ad-server/records.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { toNumber } from '../../model/money.ts';
import { adServerOf, toAdBuy } from '../buys/ad-buy.ts';
import { addUp } from './figures.ts';
import { deliveryStatus, pacingIndex } from './pacing.ts';
import { deliveryOf, isReported } from './read.ts';

const REUSE_MS = 60_000;

interface Reading {
  asOf?: string;
  rows: PackageSnapshot[];
}

const recentOf = perAgent(() => new Map<string, Promise<Reading>>());

/** The ad server's running totals, shared by this replica's callers for a minute. */
function readLive(agent: Agent, buy: MediaBuy): Promise<Reading> {
  const recent = recentOf(agent);
  let reading = recent.get(buy.id);
  if (reading) return reading;
  reading = adServerOf(agent, buy, { signal: AbortSignal.timeout(agent.timing.answerWithinMs) })
    .then((adServer) =>
      adServer(
        'readSnapshots',
        async (server, call) => (await server.readSnapshots?.(call, toAdBuy(agent, buy))) ?? [],
      ),
    )
    .then(
      (rows) => ({ rows, asOf: new Date().toISOString() }),
      (err: unknown) => {
        agent.log.warn({ err, mediaBuyId: buy.id }, 'Could not read snapshots from the ad server.');
        return { rows: [] };
      },
    );
  recent.set(buy.id, reading);
  setTimeout(() => recent.delete(buy.id), REUSE_MS).unref();
  return reading;
}

/** For each package, its `snapshot` or its `snapshot_unavailable_reason`. */
export async function snapshotsOf(
  agent: Agent,
  buy: MediaBuy,
): Promise<Map<string, Record<string, unknown>>> {
  const live =
    isReported(agent, buy) &&
    !agent.adapter.capabilities.realTimeReporting &&
    'readSnapshots' in agent.adServer;
  const { rows, asOf }: Reading = await (live ? readLive(agent, buy) : deliveryOf(agent, buy));
  const now = Date.now();
  return new Map(
    buy.packages.map((pkg): [string, Record<string, unknown>] => {
      if (!asOf) return [pkg.id, { snapshot_unavailable_reason: 'SNAPSHOT_TEMPORARILY_UNAVAILABLE' }];
      const figures = addUp(
        rows.filter(({ packageId }) => packageId === pkg.id),
        buy.currency,
      );
      const snapshot = {
        as_of: asOf,
        staleness_seconds: Math.max(0, Math.round((now - Date.parse(asOf)) / 1000)),
        impressions: figures.impressions,
        clicks: figures.clicks,
        spend: toNumber(figures.spend),
        currency: buy.currency,
        pacing_index: pacingIndex(pkg, figures, now),
        delivery_status: deliveryStatus(buy, pkg, figures, now),
      };
      return [pkg.id, { snapshot }];
    }),
  );
}
