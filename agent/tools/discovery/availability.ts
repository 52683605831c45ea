import { DAY_MS } from '../../model/calendar.ts';
import { AdcpError } from '../../model/errors.ts';
import type { WireError } from '../../model/errors.ts';
import type { Body } from '../../model/json.ts';
import type { Offer } from '../../model/product.ts';
import { fetchForecasts, FORECAST_DAYS, knownForecast } from '../../sales/catalogue/forecasts.ts';
import type { Forecast } from '../../sales/catalogue/forecasts.ts';
import type { Listing } from '../../sales/catalogue/listing.ts';
import { forecastOf } from '../../sales/catalogue/offer.ts';
import type { Call } from '../tool.ts';
import { needsForecasts } from './request.ts';
import type { ProductsRequest } from './request.ts';
import { impressionsUnsold, offerWithUnsold } from './unsold.ts';
import type { Avails } from './unsold.ts';

/** A request, with what is unsold of the products that it may be shown. */
export type Search = ProductsRequest & { avails?: Avails };

const USUAL_WAIT_MS = 5000;
const LONGEST_WAIT_MS = 20_000;

/** A sandbox never reaches the ad server, and a wholesale feed holds only what its version covers. */
const usesAdServer = ({ agent, buyer }: Call, request: ProductsRequest): boolean =>
  agent.adServer.forecast !== undefined && !buyer.sandbox && request.buying_mode !== 'wholesale';

const modeled = (call: Call, request: ProductsRequest, listing: Listing): Forecast | undefined =>
  usesAdServer(call, request) ? knownForecast(call.agent, listing) : undefined;

/** Forecasts are slow and rationed, so the ad server is asked only for a buyer who needs them or gives time for them. */
export async function awaitForecasts(
  call: Call,
  request: ProductsRequest,
  listings: Listing[],
): Promise<void> {
  const { time_budget: budget } = request;
  if (!usesAdServer(call, request) || !(budget || needsForecasts(request))) return;
  const waitMs = !budget ? USUAL_WAIT_MS : budget.unit === 'seconds' ? budget.interval * 800 : Infinity;
  await fetchForecasts(call.agent, listings, Math.min(waitMs, LONGEST_WAIT_MS));
}

function declaredFor(listing: Listing): number | undefined {
  const declared = listing.product.offer.forecast as
    | { points?: { metrics?: { impressions?: { mid?: number } } }[] }
    | undefined;
  return declared?.points?.[0]?.metrics?.impressions?.mid;
}

const impressionsOf = (call: Call, request: ProductsRequest, listing: Listing): number | undefined =>
  modeled(call, request, listing)?.impressions ?? declaredFor(listing);

const unsoldFor = (call: Call, request: Search, listing: Listing): number | undefined =>
  impressionsUnsold(request.avails, listing, {
    modeled: modeled(call, request, listing)?.impressions,
    declared: declaredFor(listing),
  });

/** Drops what is known to fall short of `min_exposures` over the flight. */
export function withEnoughExposures(call: Call, request: Search, listings: Listing[]): Listing[] {
  const { min_exposures: least, start_date: start, end_date: end } = request.filters ?? {};
  if (least === undefined) return listings;
  const days = start && end ? (Date.parse(end) - Date.parse(start)) / DAY_MS + 1 : FORECAST_DAYS;
  return listings.filter(
    (one) =>
      (unsoldFor(call, request, one) ??
        ((impressionsOf(call, request, one) ?? Infinity) * days) / FORECAST_DAYS) >= least,
  );
}

export function offerWithForecast(call: Call, request: Search, listing: Listing): Offer {
  const { offer } = listing.product;
  const { free, impressions } = request.avails?.of(listing) ?? {};
  if (request.avails && (free ?? impressions) !== undefined)
    return offerWithUnsold(offer, request.avails, listing, unsoldFor(call, request, listing));
  const known = modeled(call, request, listing);
  if (!known || (known.stale && !needsForecasts(request))) return offer;
  const forecast = forecastOf(known.impressions, 'modeled', offer.pricing_options[0]!.currency);
  return { ...offer, forecast: { ...forecast, generated_at: new Date(known.madeAtMs).toISOString() } };
}

/** Tells a buyer who needs forecasts which are missing or old. */
export function forecastGaps(
  call: Call,
  request: Search,
  page: Listing[],
): { incomplete?: Body[]; stale?: WireError } {
  if (!needsForecasts(request)) return {};
  const missing = page
    .filter(
      (listing) => (unsoldFor(call, request, listing) ?? impressionsOf(call, request, listing)) === undefined,
    )
    .map(({ id }) => id);
  const unchecked =
    request.filters?.min_exposures === undefined ? '' : ', so min_exposures was not checked for them';
  const description = `There is no forecast for ${missing.join(', ')}${unchecked}.`;
  const old = page.map((listing) => modeled(call, request, listing)).find((known) => known?.stale);
  return {
    incomplete: missing.length > 0 ? [{ scope: 'forecast', description }] : undefined,
    stale:
      old &&
      new AdcpError(
        'STALE_RESPONSE',
        'The ad server gave no new forecast in time, so an earlier one is shown.',
        {
          details: {
            served_from_cache: true,
            cache_age_seconds: Math.round((Date.now() - old.madeAtMs) / 1000),
          },
        },
      ).wire,
  };
}
