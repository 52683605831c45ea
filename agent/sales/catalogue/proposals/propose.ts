import type { Agent } from '../../../agent.ts';
import type { Buyer } from '../../../model/buyer.ts';
import type { Line, PricingOption, Product } from '../../../model/product.ts';
import type { Filters } from '../filters.ts';
import type { Listing } from '../listing.ts';
import { optionsWithin, smallestBudget } from '../prices.ts';
import { campaignOf, couldHold } from './campaign.ts';
import { apportion, bidOf, draftOf } from './plan.ts';
import type { Plan } from './plan.ts';

const SHARES = [45, 33, 22];
/** How far down the ranking a plan looks. */
const CANDIDATES = 10;

/** The option that can take any share of a budget, a fixed price for choice. A flat rate cannot. */
export function plannable(
  { offer }: Product,
  filters: Filters,
  currency?: string,
): PricingOption | undefined {
  const options = optionsWithin(offer, filters).filter(
    (option) => option.pricing_model !== 'flat_rate' && option.currency === (currency ?? option.currency),
  );
  return options.find((option) => option.fixed_price !== undefined) ?? options.find(bidOf);
}

export function smallestTotal(agent: Agent, lines: Line[]): number {
  return Math.ceil(
    Math.max(...lines.map(({ option, percent }) => (smallestBudget(agent, option) * 100) / percent)),
  );
}

/** A mix of the best matches, and the best alone. Each fits the buyer's budget and has one currency. */
export function propose(agent: Agent, buyer: Buyer, ranked: Listing[], filters: Filters): Plan[] {
  const { currency, max = Infinity } = filters.budget_range ?? {};
  const lines: Line[] = [];
  for (const { product } of ranked.slice(0, CANDIDATES)) {
    const option = plannable(product, filters, lines[0]?.option.currency ?? currency);
    if (option) lines.push({ product, option, percent: SHARES[lines.length]! });
    if (lines.length === SHARES.length) break;
  }
  const affordable = lines
    .map((_, dropped) => apportion(lines.slice(0, lines.length - dropped)))
    .filter((mix) => smallestTotal(agent, mix) <= max);
  return affordable
    .filter((mix, index) => index === 0 || mix.length === 1)
    .map((mix) => draftOf(buyer, mix, couldHold(mix, ranked) ? campaignOf(mix, filters) : undefined));
}

export const insertionOrderIdOf = ({ id }: Pick<Plan, 'id'>): string => `io_${id.slice(5, 29)}`;

function rationaleOf({ option, hold }: Line): string {
  const bid = bidOf(option);
  const held = hold?.impressions === undefined ? '' : ` Holds ${hold.impressions} impressions.`;
  return `${bid ? `Bids ${bid}` : `Fixed at ${option.fixed_price}`} ${option.currency} ${option.pricing_model}.${held}`;
}

/** As AdCP shows it. */
export function describePlan(agent: Agent, buyer: Buyer, plan: Plan): Record<string, unknown> {
  const { id, lines, expiresAt } = plan;
  const [first] = lines as [Line];
  return {
    proposal_id: id,
    name: lines.length === 1 ? `All on ${first.product.offer.name}` : `A mix of ${lines.length} products`,
    proposal_status: expiresAt ? 'committed' : 'draft',
    allocations: lines.map((line) => ({
      product_id: line.product.offer.product_id,
      pricing_option_id: line.option.pricing_option_id,
      allocation_percentage: line.percent,
      rationale: rationaleOf(line),
      start_time: line.hold?.startTime,
      end_time: line.hold?.endTime,
    })),
    total_budget_guidance: { min: smallestTotal(agent, lines), currency: first.option.currency },
    expires_at: expiresAt?.toISOString(),
    insertion_order: expiresAt && {
      io_id: insertionOrderIdOf(plan),
      terms: { advertiser: buyer.advertiser.name, publisher: agent.config.displayName },
      requires_signature: false,
    },
  };
}
