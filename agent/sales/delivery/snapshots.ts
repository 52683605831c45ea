import { perAgent } from '../../agent.ts';
import type { Agent } from '../../agent.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { toNumber } from '../../model/money.ts';
import { addUp } from '../books/figures.ts';
import type { Figures } from '../books/figures.ts';
import { rowsOf } from '../books/ledger.ts';
import { earnedBy } from '../books/standing.ts';
import type { Standing } from '../books/standing.ts';
import { deliveryStatus, pacingIndex } from './pacing.ts';
import { deliveryOf } from './read.ts';
import { hasTotals, knownStanding, readTotals } from './standing.ts';

const REUSE_MS = 60_000;

const recentOf = perAgent(() => new Map<string, Promise<Pick<Standing, 'totals' | 'asOf'>>>());

/** The ad server's running totals, shared by this replica's callers for a minute. */
function recentTotals(agent: Agent, buy: MediaBuy): Promise<Pick<Standing, 'totals' | 'asOf'>> {
  const [recent, key] = [recentOf(agent), `${buy.id} ${buy.revision}`];
  let reading = recent.get(key);
  if (reading) return reading;
  reading = readTotals(agent, buy, AbortSignal.timeout(agent.timing.answerWithinMs)).then((totals) => ({
    totals,
    asOf: totals && new Date().toISOString(),
  }));
  recent.set(key, reading);
  setTimeout(() => recent.delete(key), REUSE_MS).unref();
  return reading;
}

/** The books' figures, brought forward by the running totals. */
async function standingNow(agent: Agent, buy: MediaBuy): Promise<Standing> {
  if (!hasTotals(agent, buy)) return deliveryOf(agent, buy);
  // Running totals cannot price a flat rate, which earns by the day, nor what they do not count.
  const priceable = buy.packages.every((pkg) => ['cpm', 'cpc'].includes(pkg.pricing.pricing_model));
  const { rows } = await (priceable ? knownStanding(agent, buy) : deliveryOf(agent, buy));
  return { rows, ...(await recentTotals(agent, buy)) };
}

function figuresOf(pkg: Package, standing: Standing): Figures {
  const reported = addUp(rowsOf(standing.rows, pkg), pkg.budget.currency);
  const [total] = rowsOf(standing.totals ?? [], pkg);
  const counts = total && total.impressions >= reported.impressions ? total : reported;
  return { ...counts, spend: standing.totals ? earnedBy(pkg, standing) : reported.spend };
}

/** For each package, its `snapshot` or its `snapshot_unavailable_reason`. */
export async function snapshotsOf(
  agent: Agent,
  buy: MediaBuy,
): Promise<Map<string, Record<string, unknown>>> {
  const standing = await standingNow(agent, buy);
  const [{ asOf }, now] = [standing, Date.now()];
  return new Map(
    buy.packages.map((pkg): [string, Record<string, unknown>] => {
      if (!asOf) return [pkg.id, { snapshot_unavailable_reason: 'SNAPSHOT_TEMPORARILY_UNAVAILABLE' }];
      const figures = figuresOf(pkg, standing);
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
