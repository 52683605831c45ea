import type { Agent } from '../../agent.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import type { Hold, Product } from '../../model/product.ts';
import { endOf, termsOf } from '../books/terms.ts';
import { goalOf } from '../buys/goal.ts';
import { lengthOf, placeOf } from './days.ts';
import type { Days } from './days.ts';
import { exclusivityOf } from './limits.ts';
import type { Exclusivity } from './limits.ts';

/** Units that are spread evenly over some days. A flat rate has no number: it takes all that there is. */
export interface Run extends Days {
  perDay?: number;
}

export interface Party {
  advertiserId: string;
  /** Nothing for a proposal, which any brand of the advertiser may book. */
  brand?: string;
  /** Such as `automotive.luxury`. Empty when the buyer has not said. */
  industries: string[];
}

/** What a package, or a line of a finalised proposal, takes of a product. */
export interface Claim extends Days {
  id: string;
  productId: string;
  party: Party;
  exclusivity: Exclusivity;
  flatRate: boolean;
  /** Oldest first. None unless it is guaranteed. */
  runs: Run[];
}

export const isGuaranteed = ({ offer }: Product): boolean => offer.delivery_type === 'guaranteed';

export const unitsIn = (runs: Run[]): number =>
  runs.reduce((total, run) => total + (run.perDay ?? 0) * lengthOf(run), 0);

/** The days before a change keep what was planned for them, and the rest of the goal is spread over the rest of the flight. */
function runsOf(buy: MediaBuy, pkg: Package, stop: number, timeZone: string): Run[] {
  const history = termsOf(buy, pkg);
  const since = history.map((terms) => Math.floor(placeOf(terms.since, timeZone)));
  const runs: Run[] = [];
  for (const [index, { startTime, endTime, goal = goalOf(pkg) }] of history.entries()) {
    const [from, end] = [Math.max(since[index]!, placeOf(startTime, timeZone)), placeOf(endTime, timeZone)];
    const to = Math.min(end, since[index + 1] ?? end, stop);
    if (to > from) runs.push({ from, to, perDay: goal && Math.max(0, goal - unitsIn(runs)) / (end - from) });
  }
  return runs;
}

function partyOf({ advertiserId, brand, terms }: MediaBuy): Party {
  const stated = terms.advertiser_industry as string | undefined;
  return {
    advertiserId,
    brand: `${brand.domain} ${brand.brand_id ?? ''}`,
    industries: stated ? [stated] : (brand.industries ?? []),
  };
}

/** Worked out from instants each time, so that nothing stored depends on the tenant's zone. */
export function claimsOf(agent: Agent, buy: MediaBuy): Claim[] {
  const { timeZone } = agent.config;
  const party = partyOf(buy);
  return buy.packages.map((pkg) => {
    // An imported buy may be canceled with no record of when, and staff may complete one early.
    const finishedAt = buy.status === 'canceled' && !buy.cancellation ? buy.updatedAt : buy.endTime;
    const end = [endOf(buy, pkg), finishedAt].sort()[0]!;
    // One that is stopped early gives back the day on which it stopped.
    const to = end < pkg.endTime ? Math.floor(placeOf(end, timeZone)) : placeOf(end, timeZone);
    return {
      id: pkg.id,
      productId: pkg.product.offer.product_id,
      party,
      exclusivity: exclusivityOf(agent, pkg.product),
      flatRate: pkg.pricing.pricing_model === 'flat_rate',
      from: placeOf(pkg.startTime, timeZone),
      to,
      runs: isGuaranteed(pkg.product) ? runsOf(buy, pkg, end < pkg.endTime ? to : Infinity, timeZone) : [],
    };
  });
}

export function claimOfHold(agent: Agent, advertiserId: string, product: Product, hold: Hold): Claim {
  const { timeZone } = agent.config;
  const days = { from: placeOf(hold.startTime, timeZone), to: placeOf(hold.endTime, timeZone) };
  return {
    ...days,
    id: product.offer.product_id,
    productId: product.offer.product_id,
    party: { advertiserId, industries: hold.industries ?? [] },
    exclusivity: exclusivityOf(agent, product),
    flatRate: false,
    runs: hold.impressions === undefined ? [] : [{ ...days, perDay: hold.impressions / lengthOf(days) }],
  };
}
