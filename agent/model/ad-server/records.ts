import type { FormatKind, FormatSpec, PricingModel } from '../../../crds/tenant/product.ts';
import type { Money } from '../money.ts';

export const METRO_SYSTEMS = ['nielsen_dma', 'eurostat_nuts2', 'uk_itl1', 'uk_itl2'] as const;
export type MetroSystem = (typeof METRO_SYSTEMS)[number];

export const POSTAL_SYSTEMS = [
  'us_zip',
  'us_zip_plus_four',
  'ca_fsa',
  'ca_full',
  'gb_outward',
  'gb_full',
  'de_plz',
  'fr_code_postal',
  'au_postcode',
] as const;
export type PostalSystem = (typeof POSTAL_SYSTEMS)[number];

export interface Duration {
  interval: number;
  unit: 'seconds' | 'minutes' | 'hours' | 'days' | 'campaign';
}

export interface FrequencyCap {
  /** At most one impression in this time. */
  suppress?: Duration;
  max_impressions?: number;
  per?: string;
  window?: Duration;
}

/**
 * AdCP's targeting overlay, holding only fields that the adapter declared. Postal areas always use
 * the country-prefixed systems, and `suppress_minutes` arrives as `suppress`.
 */
export interface Targeting {
  geo_countries?: string[];
  geo_countries_exclude?: string[];
  geo_regions?: string[];
  geo_regions_exclude?: string[];
  geo_metros?: { system: MetroSystem; values: string[] }[];
  geo_metros_exclude?: { system: MetroSystem; values: string[] }[];
  geo_postal_areas?: { system: PostalSystem; values: string[] }[];
  geo_postal_areas_exclude?: { system: PostalSystem; values: string[] }[];
  device_type?: string[];
  device_type_exclude?: string[];
  frequency_cap?: FrequencyCap;
  axe_include_segment?: string;
  axe_exclude_segment?: string;
  [field: string]: unknown;
}

/** A creative with its assets sorted by role, so that no adapter has to guess which URL is which. */
export interface AdCreative extends FormatSpec {
  id: string;
  name: string;
  kind: FormatKind;
  /** Changes when the content does. Put it in the name on the ad server, to find the upload again. */
  contentHash: string;
  /** The image, video, audio, HTML5 archive, or VAST or DAAST document. */
  mediaUrl?: string;
  /** A third-party tag, or inline VAST. */
  markup?: string;
  clickUrl?: string;
  impressionTrackers: string[];
  /** The AdCP assets as the buyer sent them. */
  assets: Record<string, unknown>;
}

export interface PlacedCreative extends AdCreative {
  /** What `uploadCreative` returned. */
  adServerId: string;
  /** 0 to 100. Left out: equal rotation. */
  weight?: number;
  /** For `associateCreatives`: it was on this package already. If staff have switched it off there, leave it off. */
  unchanged?: boolean;
}

export interface AdPackage<ProductSettings = unknown> {
  id: string;
  productId: string;
  productName: string;
  settings: ProductSettings;
  guaranteed: boolean;
  pricingModel: PricingModel;
  /** The fixed price or the bid: per thousand for cpm and vcpm, for the flight for flat_rate, otherwise per unit. */
  rate: Money;
  budget: Money;
  /** The impressions, clicks, views or points to deliver, never more than the budget pays for. None for flat_rate. */
  goal?: number;
  /** What `goal` was worked out from, when it is not simply the budget over the rate: these units cost this much. */
  delivered?: { units: number; spend: Money };
  /** RFC 3339. The start may have passed; the end is exclusive. */
  startTime: string;
  endTime: string;
  pacing: 'even' | 'asap' | 'front_loaded';
  /** True as well when the whole buy is. */
  paused: boolean;
  canceled: boolean;
  formats: FormatSpec[];
  targeting: Targeting;
  /** The approved creatives. A package with none must not serve. */
  creatives: PlacedCreative[];
  /** Other AdCP package fields that the adapter declared, such as `optimization_goals`. */
  terms: Record<string, unknown>;
}

/** What the ad server calls a buy. Stored with the buy and handed back on later calls. */
export interface AdServerIds {
  orderId: string;
  /** By package id. */
  packages: Record<string, string>;
  /** Any JSON that the adapter wants back. */
  state?: unknown;
}

/** A buy as the ad server should hold it. Its ids are ours, and the same on every retry. */
export interface AdBuy<ProductSettings = unknown> {
  id: string;
  brandDomain: string;
  poNumber?: string;
  currency: string;
  startTime: string;
  endTime: string;
  paused: boolean;
  canceled: boolean;
  packages: AdPackage<ProductSettings>[];
}

export interface BookedBuy<ProductSettings = unknown> extends AdBuy<ProductSettings> {
  ids: AdServerIds;
}

/** A step for a person. When they finish it, the same call is made again with `call.handedBack`. */
export interface HandOff {
  handOff: { title: string; instructions: string; details: unknown; needsIds: boolean };
}

/** What the ad server holds now. Leave out what it cannot say. */
export interface PackageObservation {
  packageId: string;
  /** `live` is whatever nobody stopped: waiting for creatives or for its start, delivering, or ended. */
  state: 'live' | 'paused' | 'canceled';
  /** Only when it differs from what was booked: rounding on the ad server is not an edit. */
  budget?: Money;
  /** Likewise. A start that the ad server moved up to the time of booking is no edit either. */
  startTime?: string;
  /** Likewise. */
  endTime?: string;
}

/** Days in the tenant's zone, both included. */
export interface DayRange {
  from: string;
  to: string;
}

export interface DeliveryRow {
  packageId: string;
  day: string;
  impressions: number;
  spend: Money;
  clicks?: number;
  views?: number;
  completedViews?: number;
  viewableImpressions?: number;
  grps?: number;
  conversions?: number;
  conversionValue?: Money;
}

export interface PackageSnapshot {
  packageId: string;
  impressions: number;
  spend: Money;
  clicks?: number;
}

export interface InventoryItem {
  /** Such as `adUnit`, `placement` or `zone`. */
  kind: string;
  id: string;
  name: string;
  path?: string;
  sizes?: { width: number; height: number }[];
}

export interface ProductSuggestion {
  name: string;
  description: string;
  formats: FormatSpec[];
  adServer: Record<string, unknown>;
}
