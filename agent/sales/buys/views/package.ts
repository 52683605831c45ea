import type { Package } from '../../../model/buy.ts';
import { toNumber } from '../../../model/money.ts';

/** A list's token lets its holder read the list, so it is used and never shown. */
function withoutTokens(targeting: Record<string, unknown>): Record<string, unknown> | undefined {
  const fields = Object.entries(targeting).map(
    ([name, value]) =>
      [name, name.includes('_list') ? { ...(value as object), auth_token: undefined } : value] as const,
  );
  return fields.length > 0 ? Object.fromEntries(fields) : undefined;
}

/** All that was bought, as AdCP's Package. */
export function packageView(pkg: Package): Record<string, unknown> {
  return {
    package_id: pkg.id,
    product_id: pkg.product.offer.product_id || undefined,
    pricing_option_id: pkg.pricing.pricing_option_id || undefined,
    budget: toNumber(pkg.budget),
    currency: pkg.budget.currency,
    bid_price: pkg.bid && toNumber(pkg.bid),
    impressions: pkg.impressions,
    pacing: pkg.pacing,
    start_time: pkg.startTime,
    end_time: pkg.endTime,
    creative_deadline: pkg.endTime,
    paused: pkg.paused,
    canceled: pkg.cancellation && true,
    cancellation: pkg.cancellation,
    ...pkg.selection,
    targeting_overlay: withoutTokens(pkg.targeting),
    creative_assignments:
      pkg.assignments.length > 0
        ? pkg.assignments.map(({ creativeId, weight }) => ({ creative_id: creativeId, weight }))
        : undefined,
    ...pkg.terms,
  };
}
