import { unsupported } from '../../model/errors.ts';
import { isFilter } from '../../sales/catalogue/filters.ts';
import type { Filters } from '../../sales/catalogue/filters.ts';
import type { ListRef } from '../../sales/catalogue/property-lists.ts';
import type { Refinement } from '../../sales/catalogue/refine.ts';
import { invalid } from '../invalid.ts';
import type { PageRequest } from '../page.ts';

export interface ProductsRequest {
  buying_mode: 'brief' | 'wholesale' | 'refine';
  brief?: string;
  refine?: Refinement[];
  brand?: { industries?: string[] };
  catalog?: object;
  preferred_delivery_types?: string[];
  filters?: Filters;
  required_policies?: string[];
  property_list?: ListRef;
  fields?: string[];
  time_budget?: { interval: number; unit: string };
  pagination?: PageRequest;
  if_wholesale_feed_version?: string;
  if_pricing_version?: string;
}

const LONGEST_TEXT = 20_000;
const MOST_REFINEMENTS = 100;
const MOST_FILTER_VALUES = 500;

function checkRefinements(entries: Refinement[]): void {
  if (entries.length > MOST_REFINEMENTS)
    throw invalid('refine', `is over the limit of ${MOST_REFINEMENTS} entries`);
  if (entries.reduce((length, { ask = '' }) => length + ask.length, 0) > LONGEST_TEXT)
    throw invalid('refine', `has asks that are over the limit of ${LONGEST_TEXT} characters in all`);
  const finalising = entries.some(({ action }) => action === 'finalize');
  const seen = new Set<string>();
  for (const [index, { scope, action, product_id, proposal_id }] of entries.entries()) {
    if (finalising && action !== 'finalize')
      throw invalid(
        `refine[${index}]`,
        'cannot share a request with "finalize": refine first, and then finalize',
      );
    const subject = `${scope} ${product_id ?? proposal_id ?? index}`;
    if (seen.has(subject)) throw invalid(`refine[${index}].${scope}_id`, 'is named twice');
    seen.add(subject);
  }
}

function checkFilters(filters: Filters): void {
  for (const [name, value] of Object.entries(filters)) {
    if (!isFilter(name) || name === 'required_policies') throw unsupported(`filters.${name}`);
    if (Array.isArray(value) && value.length > MOST_FILTER_VALUES)
      throw invalid(`filters.${name}`, `is over the limit of ${MOST_FILTER_VALUES} values`);
  }
  const { start_date: start, end_date: end, budget_range: { min = 0, max = Infinity } = {} } = filters;
  if (start && end && end < start) throw invalid('filters.end_date', 'is before start_date');
  if (max < min) throw invalid('filters.budget_range.max', 'is below min');
}

/** The rules that the JSON Schema cannot state. */
export function checkRequest(request: ProductsRequest): void {
  const { buying_mode: mode, brief, refine, filters } = request;
  if (mode === 'brief' && !brief?.trim()) throw invalid('brief', 'is required when buying_mode is "brief"');
  if (brief && brief.length > LONGEST_TEXT)
    throw invalid('brief', `is over the limit of ${LONGEST_TEXT} characters`);
  if ((mode === 'refine') !== (refine !== undefined))
    throw invalid('refine', 'is required when buying_mode is "refine", and must be left out otherwise');
  if (request.if_pricing_version !== undefined && request.if_wholesale_feed_version === undefined)
    throw invalid('if_pricing_version', 'needs if_wholesale_feed_version');
  if (refine) checkRefinements(refine);
  if (filters) checkFilters(filters);
}

export const needsForecasts = ({ fields, filters }: ProductsRequest): boolean =>
  filters?.min_exposures !== undefined || fields?.includes('forecast') === true;

export const filtersOf = ({ filters = {}, required_policies: policies }: ProductsRequest): Filters =>
  policies ? { ...filters, required_policies: policies } : filters;
