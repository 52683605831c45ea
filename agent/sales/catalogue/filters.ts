import type { FormatSpec } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import { dayOf } from '../../model/calendar.ts';
import type { FormatId } from '../../model/formats/format-id.ts';
import type { Offer, Product } from '../../model/product.ts';
import { offersFormat } from '../formats/declaration.ts';
import { canTarget, countryOfMetro, reachesAny, splitPostalSystem } from './coverage.ts';
import type { GeoNeed } from './coverage.ts';
import type { Listing } from './listing.ts';
import { optionsWithin, signalsPayableIn, smallestBudget } from './prices.ts';
import type { PriceFilters } from './prices.ts';

interface VendorMetric {
  vendor?: { domain: string; brand_id?: string };
  metric_id?: string;
}

interface Standard extends Pick<VendorMetric, 'vendor'> {
  metric: string;
  threshold: number;
  standard?: string;
}

/** AdCP's product filters, and `required_policies`, which the request keeps beside them. */
export interface Filters extends PriceFilters {
  delivery_type?: string;
  exclusivity?: string;
  format_ids?: FormatId[];
  standard_formats_only?: boolean;
  min_exposures?: number;
  start_date?: string;
  end_date?: string;
  budget_range?: { min?: number; max?: number; currency: string };
  countries?: string[];
  regions?: string[];
  metros?: { system: string; code: string }[];
  postal_areas?: { country?: string; system: string }[];
  geo_proximity?: unknown[];
  channels?: string[];
  video_placement_types?: string[];
  audio_distribution_types?: string[];
  sponsored_placement_types?: string[];
  social_placement_surfaces?: string[];
  required_axe_integrations?: unknown[];
  trusted_match?: object;
  required_features?: Record<string, boolean>;
  required_geo_targeting?: GeoNeed[];
  signal_targeting?: unknown[];
  required_performance_standards?: Standard[];
  required_metrics?: string[];
  required_vendor_metrics?: VendorMetric[];
  keywords?: unknown[];
  required_policies?: string[];
}

export interface Query {
  agent: Agent;
  filters: Filters;
  /** The seller's `media_buy.features`. */
  features: Record<string, unknown>;
}

type Test<Value> = (product: Product, value: Value, query: Query) => boolean;

const IAB_SIZES = new Set(
  '300x250 728x90 160x600 300x600 320x50 300x50 320x100 970x250 970x90 336x280 468x60 120x600 300x1050 320x480'.split(
    ' ',
  ),
);
const isStandard = ({ kind, width, height, durationSeconds = 30 }: FormatSpec): boolean =>
  /^(video|audio)_/.test(kind)
    ? [6, 15, 30, 60].includes(durationSeconds)
    : kind === 'native_in_feed' || IAB_SIZES.has(`${width}x${height}`);

const listAt = <Item = string>(holder: unknown, field: string): Item[] =>
  (holder as Record<string, Item[] | undefined>)[field] ?? [];

const sharesAny =
  (field: keyof Offer & string): Test<string[]> =>
  ({ offer }, wanted) =>
    listAt(offer, field).some((value) => wanted.includes(value));

const adapterTakes =
  (field: string): Test<unknown> =>
  (_product, _value, { agent }) =>
    agent.adapter.capabilities.targeting.other.includes(field);

const sameVendor = (wanted: VendorMetric['vendor'], offered: VendorMetric['vendor']): boolean =>
  !wanted ||
  (wanted.domain === offered?.domain && (!wanted.brand_id || wanted.brand_id === offered.brand_id));

const meets = (wanted: Standard, offered: Standard): boolean =>
  offered.metric === wanted.metric &&
  (wanted.metric === 'ivt' ? offered.threshold <= wanted.threshold : offered.threshold >= wanted.threshold) &&
  (!wanted.standard || wanted.standard === offered.standard) &&
  sameVendor(wanted.vendor, offered.vendor);

const TESTS: { [Name in keyof Required<Filters>]: Test<Required<Filters>[Name]> } = {
  delivery_type: ({ offer }, type) => offer.delivery_type === type,
  exclusivity: ({ offer }, level) => (offer.exclusivity ?? 'none') === level,
  is_fixed_price: ({ offer }, _, { filters }) => optionsWithin(offer, filters).length > 0,
  pricing_currencies: ({ offer }, currencies, { filters }) =>
    optionsWithin(offer, filters).length > 0 && signalsPayableIn(offer, currencies),
  budget_range: ({ offer }, { currency, max = Infinity }, { agent, filters }) =>
    optionsWithin(offer, filters).some(
      (option) => option.currency === currency && smallestBudget(agent, option) <= max,
    ),
  format_ids: (product, ids) => ids.some((id) => offersFormat(product, id)),
  standard_formats_only: ({ formats }, only) => !only || formats.some(isStandard),
  start_date: ({ offer: { expires_at: end } }, day, { agent }) =>
    !end || dayOf(Date.parse(end) - 1, agent.config.timeZone) >= day,
  // These two are applied with the forecasts.
  end_date: () => true,
  min_exposures: () => true,
  countries: reachesAny,
  regions: (product, regions) =>
    reachesAny(
      product,
      regions.map((region) => region.slice(0, 2)),
    ),
  metros: (product, metros) => reachesAny(product, metros.map(countryOfMetro)),
  postal_areas: (product, areas) =>
    reachesAny(
      product,
      areas.map(({ country, system }) => country ?? splitPostalSystem(system).country),
    ),
  geo_proximity: adapterTakes('geo_proximity'),
  keywords: adapterTakes('keyword_targets'),
  required_geo_targeting: (_, needs, { agent }) =>
    needs.every((need) => canTarget(agent.adapter.capabilities, need)),
  channels: sharesAny('channels'),
  video_placement_types: sharesAny('video_placement_types'),
  audio_distribution_types: sharesAny('audio_distribution_types'),
  sponsored_placement_types: sharesAny('sponsored_placement_types'),
  social_placement_surfaces: sharesAny('social_placement_surfaces'),
  // Nothing here is sold through an exchange, by trusted match or with selectable signals.
  required_axe_integrations: () => false,
  trusted_match: () => false,
  signal_targeting: () => false,
  required_features: (_, needs, { features }) =>
    Object.entries(needs).every(([feature, needed]) => !needed || features[feature] === true),
  required_performance_standards: ({ offer }, standards) =>
    standards.every((wanted) =>
      listAt<Standard>(offer, 'performance_standards').some((one) => meets(wanted, one)),
    ),
  required_metrics: ({ offer }, metrics) =>
    metrics.every((metric) => listAt(offer.reporting_capabilities, 'available_metrics').includes(metric)),
  required_vendor_metrics: ({ offer }, metrics) =>
    metrics.every(({ vendor, metric_id: id }) =>
      listAt<VendorMetric>(offer.reporting_capabilities, 'vendor_metrics').some(
        (one) => sameVendor(vendor, one.vendor) && (!id || id === one.metric_id),
      ),
    ),
  required_policies: ({ offer }, policies) =>
    policies.every((one) => listAt(offer, 'enforced_policies').includes(one)),
};

export const isFilter = (name: string): boolean => Object.hasOwn(TESTS, name);

/** The listings that pass every filter, in their order, and how many each filter removed from what was left. */
export function applyFilters(
  listings: Listing[],
  query: Query,
): { passed: Listing[]; excludedBy: Record<string, { count: number }> } {
  const excludedBy: Record<string, { count: number }> = {};
  let passed = listings;
  for (const [name, value] of Object.entries(query.filters)) {
    const test = TESTS[name as keyof Filters] as Test<unknown>;
    const before = passed.length;
    passed = passed.filter(({ product }) => test(product, value, query));
    if (passed.length < before) excludedBy[name] = { count: before - passed.length };
  }
  return { passed, excludedBy };
}
