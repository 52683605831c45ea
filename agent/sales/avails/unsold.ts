import { perAgent } from '../../agent.ts';
import type { Agent } from '../../agent.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { Product } from '../../model/product.ts';
import { FORECAST_DAYS } from '../catalogue/forecasts.ts';
import type { Campaign } from '../catalogue/proposals/campaign.ts';
import { ROUNDING, takenBy } from './capacity.ts';
import type { Party } from './claims.ts';
import { lengthOf, monthAt, overlap, placeOf, placeOfDate } from './days.ts';
import type { Days } from './days.ts';
import { freeDays, rivalsOf } from './exclusivity.ts';
import { competingWith, exclusivityOf, limitsOf } from './limits.ts';
import type { Capacity } from './limits.ts';
import { claimsIn, readSold } from './sold.ts';
import type { Holder } from './sold.ts';

/** How long a search that asks nothing about availability may miss another replica's sale. */
const TRUSTED_MS = 1000;
const LONGEST_LOOK = 731;

export interface Unsold {
  /** Of a product with a capacity. */
  impressions?: number;
  /** Of an exclusive one. */
  free?: Days[];
}

const recentOf = perAgent(() => new Map<string, { holders: Promise<Holder[]>; untilMs: number }>());

/** With a buy, only if it is on a product that can sell out. */
export function forgetUnsold(agent: Agent, buy?: MediaBuy): void {
  if (buy?.packages.some(({ product }) => competingWith(agent, product).length > 0) ?? true)
    recentOf(agent).clear();
}

/** Who holds these products. All who are content with `recent` share one query. */
export function holdersOf(agent: Agent, products: Product[], age: 'current' | 'recent'): Promise<Holder[]> {
  const ids = products.flatMap((product) => competingWith(agent, product));
  const [recent, key, now] = [recentOf(agent), ids.join(), performance.now()];
  for (const [other, { untilMs }] of recent) if (untilMs <= now) recent.delete(other);
  const known = recent.get(key);
  if (known && age === 'recent') return known.holders;
  const holders = readSold(agent, agent.db, ids).then((sold) => sold.holders);
  recent.set(key, { holders, untilMs: now + TRUSTED_MS });
  return holders;
}

/** The whole days that a campaign names, less those that have passed. Thirty, where it leaves an end open. */
export function daysOf({ config }: Agent, { start, end }: Campaign): Days {
  const today = Math.floor(placeOf(Date.now(), config.timeZone));
  const from = Math.max(today, start ? placeOfDate(start) : today);
  return { from, to: Math.min(end ? placeOfDate(end) + 1 : from + FORECAST_DAYS, from + LONGEST_LOOK) };
}

/** A flight in part of a month can take all that the month has left. With no flight named, the days get their share. */
function impressionsLeft(capacity: Capacity, holders: Holder[], open: Days[], dated: boolean): number {
  const taken = takenBy(capacity, holders);
  let left = 0;
  for (let day = open[0]?.from ?? 0; day < (open.at(-1)?.to ?? 0);) {
    const period = capacity.per === 'Month' ? monthAt(day) : { from: day, to: day + 1 };
    const share = open.reduce((days, one) => days + overlap(one, period), 0) / lengthOf(period);
    left += Math.max(0, capacity.impressions - taken.during(period)) * (dated ? Math.ceil(share) : share);
    day = period.to;
  }
  return Math.floor(left + ROUNDING);
}

/** What a buyer could still have of a product. What its own proposals hold is there for it. */
export function unsoldOf(
  agent: Agent,
  product: Product,
  holders: Holder[],
  { party, days, dated }: { party: Party; days: Days; dated: boolean },
): Unsold {
  const productId = product.offer.product_id;
  const others = holders.filter(({ heldFor }) => heldFor !== party.advertiserId);
  const [{ capacity }, exclusivity] = [limitsOf(agent, productId), exclusivityOf(agent, product)];
  // A buyer that has not said its industry may be no rival to anyone.
  const judged = exclusivity === 'exclusive' || (exclusivity === 'category' && party.industries.length > 0);
  const free = judged
    ? freeDays(days, rivalsOf({ productId, party, exclusivity, flatRate: false }, claimsIn(others)))
    : undefined;
  return { free, impressions: capacity && impressionsLeft(capacity, others, free ?? [days], dated) };
}
