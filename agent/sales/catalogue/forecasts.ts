import { setTimeout as sleep } from 'node:timers/promises';
import { useAdServer } from '../../ad-server.ts';
import { perAgent } from '../../agent.ts';
import type { Agent } from '../../agent.ts';
import { addDays, dayOf } from '../../model/calendar.ts';
import type { Listing } from './listing.ts';

export const FORECAST_DAYS = 30;
const FRESH_MS = 3_600_000;
const RETRY_MS = 60_000;
/** Ad servers ration forecasts, so one call asks for few, and they are made one after another. */
const MOST_PER_CALL = 10;
const MOST_WAITING = 50;

interface Entry {
  impressions?: number;
  madeAtMs: number;
  askAfterMs: number;
  asking?: Promise<void>;
}

/** By listing, so that an edit to a product drops its forecast. */
const forecastsOf = perAgent(() => ({
  entries: new WeakMap<Listing, Entry>(),
  line: Promise.resolve(),
  waiting: 0,
}));

async function ask(agent: Agent, { id, product }: Listing, entry: Entry): Promise<void> {
  const from = addDays(dayOf(Date.now(), agent.config.timeZone), 1);
  const canLimit = product.countries && agent.adapter.capabilities.targeting.countries;
  try {
    const { availableImpressions } = await useAdServer(
      agent,
      'forecast',
      { signal: agent.closing },
      (server, call) =>
        server.forecast!(call, {
          settings: agent.adapter.productSchema.parse(product.adServer),
          targeting: canLimit ? { geo_countries: product.countries } : {},
          range: { from, to: addDays(from, FORECAST_DAYS - 1) },
        }),
    );
    Object.assign(entry, {
      impressions: availableImpressions,
      madeAtMs: Date.now(),
      askAfterMs: Date.now() + FRESH_MS,
    });
  } catch (err) {
    entry.askAfterMs = Date.now() + RETRY_MS;
    agent.log.warn({ err, productId: id }, 'The ad server gave no forecast.');
  }
}

/** Asks the ad server about the first listings that have no fresh forecast. What comes late is kept for later calls. */
export async function fetchForecasts(agent: Agent, listings: Listing[], withinMs: number): Promise<void> {
  if (!agent.adServer.forecast) return;
  const forecasts = forecastsOf(agent);
  const due = listings.filter((listing) => (forecasts.entries.get(listing)?.askAfterMs ?? 0) <= Date.now());
  const answers = due.slice(0, MOST_PER_CALL).map(async (listing) => {
    const entry = forecasts.entries.get(listing) ?? { madeAtMs: 0, askAfterMs: 0 };
    forecasts.entries.set(listing, entry);
    if (!entry.asking && forecasts.waiting < MOST_WAITING) {
      forecasts.waiting++;
      forecasts.line = entry.asking = forecasts.line.then(async () => {
        await ask(agent, listing, entry);
        entry.asking = undefined;
        forecasts.waiting--;
      });
    }
    await entry.asking;
  });
  if (answers.length > 0)
    await Promise.race([Promise.all(answers), sleep(withinMs, undefined, { ref: false })]);
}

export interface Forecast {
  /** Available over `FORECAST_DAYS`. */
  impressions: number;
  madeAtMs: number;
  stale: boolean;
}

/** What the ad server last said, without asking it. */
export function knownForecast(agent: Agent, listing: Listing): Forecast | undefined {
  const entry = forecastsOf(agent).entries.get(listing);
  if (entry?.impressions === undefined) return undefined;
  return {
    impressions: entry.impressions,
    madeAtMs: entry.madeAtMs,
    stale: Date.now() - entry.madeAtMs > FRESH_MS,
  };
}
