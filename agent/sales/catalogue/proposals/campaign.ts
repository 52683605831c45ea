import type { Line } from '../../../model/product.ts';
import type { Filters } from '../filters.ts';
import type { Listing } from '../listing.ts';

/** What a buyer has said of its dates and budget. It decides what a proposal holds once it is finalised. */
export interface Campaign {
  start?: string;
  /** The last day. */
  end?: string;
  /** In whole units of the plan's currency. */
  budget?: number;
}

const LARGEST_BUDGET = 1e12;

/** What the filters say replaces what was said earlier. */
export function campaignOf(lines: Line[], filters: Filters, earlier: Campaign = {}): Campaign {
  const { start_date: start, end_date: end, budget_range: range } = filters;
  const budget = range?.currency === lines[0]?.option.currency ? (range?.max ?? range?.min) : undefined;
  return {
    ...((start ?? end) ? { start, end } : earlier),
    budget: budget === undefined ? earlier.budget : Math.min(Math.ceil(budget), LARGEST_BUDGET),
  };
}

/** Only a plan that could hold something remembers its campaign. */
export const couldHold = (lines: Line[], listings: Listing[]): boolean =>
  lines.some(({ product }) => listings.find((listing) => listing.product === product)?.scarce);

/** As the end of a draft's id. Empty when nothing is known. */
export function spellCampaign({ start, end, budget }: Campaign = {}): string {
  const spelt = ['', start, end, budget].join('_').replaceAll('-', '');
  return spelt === '___' ? '' : spelt;
}

export function readCampaign(spelt = ''): Campaign {
  const [, start, end, budget] = spelt.split('_');
  const dayOf = (digits = ''): string | undefined => {
    const day = digits.replace(/^(\d{4})(\d\d)/, '$1-$2-');
    return Number.isNaN(Date.parse(day)) ? undefined : day;
  };
  return { start: dayOf(start), end: dayOf(end), budget: budget ? Number(budget) : undefined };
}
