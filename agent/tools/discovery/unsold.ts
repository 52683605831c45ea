import type { Offer } from '../../model/product.ts';
import { datesOf, lengthOf } from '../../sales/avails/days.ts';
import type { Days } from '../../sales/avails/days.ts';
import { freeDaysView } from '../../sales/avails/exclusivity.ts';
import { claimsIn } from '../../sales/avails/sold.ts';
import { daysOf, holdersOf, unsoldOf } from '../../sales/avails/unsold.ts';
import type { Unsold } from '../../sales/avails/unsold.ts';
import { FORECAST_DAYS } from '../../sales/catalogue/forecasts.ts';
import type { Listing } from '../../sales/catalogue/listing.ts';
import { forecastOf } from '../../sales/catalogue/offer.ts';
import type { Call } from '../tool.ts';
import { needsForecasts } from './request.ts';
import type { ProductsRequest } from './request.ts';

/** What is unsold on the days that a search is about. */
export interface Avails {
  days: Days;
  /** Whether the buyer named any. */
  dated: boolean;
  /** The advertiser holds some of it, and so may be shown more than others are. */
  personal: boolean;
  /** Nothing for a product that cannot sell out. */
  of(listing: Listing): Unsold | undefined;
}

/** Nothing, and no query, when none of the listings can sell out. A sandbox is not held to what is sold. */
export async function readAvails(
  { agent, buyer }: Call,
  request: ProductsRequest,
  listings: Listing[],
): Promise<Avails | undefined> {
  const products = buyer.sandbox ? [] : listings.filter(({ scarce }) => scarce).map(({ product }) => product);
  if (products.length === 0) return undefined;
  const { start_date: start, end_date: end } = request.filters ?? {};
  const [days, dated] = [daysOf(agent, { start, end }), (start ?? end) !== undefined];
  if (lengthOf(days) === 0) return undefined;
  const holders = await holdersOf(agent, products, dated || needsForecasts(request) ? 'current' : 'recent');
  const party = { advertiserId: buyer.advertiser.id, industries: request.brand?.industries ?? [] };
  const known = new Map<Listing, Unsold>();
  return {
    days,
    dated,
    personal: claimsIn(holders).some((claim) => claim.party.advertiserId === party.advertiserId),
    of(listing) {
      if (listing.scarce && !known.has(listing))
        known.set(listing, unsoldOf(agent, listing.product, holders, { party, days, dated }));
      return known.get(listing);
    },
  };
}

export function isSoldOut(avails: Avails, listing: Listing): boolean {
  const { free, impressions } = avails.of(listing) ?? {};
  return free?.length === 0 || impressions === 0;
}

/**
 * The impressions to be had on the search's days, where what is sold has a say in it. `modeled` and `declared` are
 * over `FORECAST_DAYS`. A capacity takes the place of the publisher's estimate, but not of the ad server's.
 */
export function impressionsUnsold(
  avails: Avails | undefined,
  listing: Listing,
  { modeled, declared }: { modeled?: number; declared?: number },
): number | undefined {
  const { free, impressions } = avails?.of(listing) ?? {};
  if (!avails || (!free && impressions === undefined)) return undefined;
  const open = (free ?? [avails.days]).reduce((total, days) => total + lengthOf(days), 0);
  const monthly = impressions === undefined ? (modeled ?? declared) : modeled;
  if (monthly === undefined) return impressions;
  return Math.min(impressions ?? Infinity, Math.floor((monthly * open) / FORECAST_DAYS));
}

export function offerWithUnsold(offer: Offer, avails: Avails, listing: Listing, impressions?: number): Offer {
  const { free } = avails.of(listing) ?? {};
  const { start_date: first, end_date: last } = datesOf(avails.days);
  const label = avails.dated ? `${first} to ${last}` : undefined;
  const forecast =
    impressions === undefined
      ? offer.forecast
      : forecastOf(impressions, 'estimate', offer.pricing_options[0]!.currency, label);
  return { ...offer, forecast, ext: free && { avails: { free_days: freeDaysView(free) } } };
}
