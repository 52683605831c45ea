import type { Channel, FormatSpec, PricingModel } from '../../crds/tenant/product.ts';

export interface PricingOption {
  pricing_option_id: string;
  pricing_model: PricingModel;
  currency: string;
  fixed_price?: number;
  floor_price?: number;
  min_spend_per_package?: number;
  [field: string]: unknown;
}

/** A product as AdCP shows it. */
export interface Offer {
  product_id: string;
  name: string;
  description: string;
  delivery_type: 'guaranteed' | 'non_guaranteed';
  channels?: Channel[];
  pricing_options: PricingOption[];
  expires_at?: string;
  [field: string]: unknown;
}

/** Plain JSON: a package keeps a copy of the product that it was sold as. */
export interface Product {
  offer: Offer;
  formats: FormatSpec[];
  /** Left out: all. */
  countries?: string[];
  /** Settings for the adapter, with the inventory profile applied. Never shown to buyers. */
  adServer: Record<string, unknown>;
}

export interface Line {
  product: Product;
  option: PricingOption;
  /** A whole number. A plan's add up to 100. */
  percent: number;
  /** What it keeps from other buyers once its proposal is finalised. */
  hold?: Hold;
}

export interface Hold {
  startTime: string;
  endTime: string;
  /** Of the product's capacity, if it has one. */
  impressions?: number;
  /** Of the brand that it is for, if the buyer said. */
  industries?: string[];
}
