import type { Agent } from '../../agent.ts';
import type { Offer, PricingOption } from '../../model/product.ts';

export interface PriceFilters {
  is_fixed_price?: boolean;
  pricing_currencies?: string[];
}

/** The options that a buyer's filters leave. The same list when there are none. */
export function optionsWithin({ pricing_options: options }: Offer, filters: PriceFilters): PricingOption[] {
  const { is_fixed_price: fixed, pricing_currencies: currencies } = filters;
  if (fixed === undefined && !currencies) return options;
  return options.filter(
    (option) =>
      (fixed === undefined || fixed === (option.fixed_price !== undefined)) &&
      (currencies?.includes(option.currency) ?? true),
  );
}

/** The smallest package budget that an option can be booked with. */
export function smallestBudget({ config }: Agent, option: PricingOption): number {
  const limit = config.limits.find(({ currency }) => currency === option.currency);
  const flatRate = option.pricing_model === 'flat_rate' ? (option.fixed_price ?? option.floor_price) : 0;
  return Math.max(option.min_spend_per_package ?? 0, limit?.minPackageBudget ?? 0, flatRate ?? 0);
}

interface SignalOption {
  default_selected?: boolean;
  pricing_options?: { currency?: string }[];
}

/** Whether the signals that come with a product, wanted or not, can be paid for in these currencies. */
export function signalsPayableIn(offer: Offer, currencies: string[]): boolean {
  const rules = offer.signal_targeting_rules as { selection_mode?: string } | undefined;
  if (rules?.selection_mode !== 'fixed') return true;
  return ((offer.signal_targeting_options ?? []) as SignalOption[]).every(
    (signal) =>
      !signal.default_selected ||
      (signal.pricing_options?.some(({ currency = '' }) => currencies.includes(currency)) ?? true),
  );
}
