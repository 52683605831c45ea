import type { Body } from '../../model/json.ts';
import type { Offer } from '../../model/product.ts';
import type { AdcpVersion } from '../../model/task.ts';
import { optionsWithin } from '../../sales/catalogue/prices.ts';
import type { ProductsRequest } from './request.ts';

/** The response schema requires these of every product, whatever `fields` says. */
const ALWAYS = [
  'product_id',
  'name',
  'description',
  'publisher_properties',
  'delivery_type',
  'pricing_options',
  'reporting_capabilities',
];

const METRICS_OF_3_0 = new Set(
  `impressions spend clicks ctr completion_rate conversions conversion_value roas cost_per_acquisition new_to_brand_rate
  viewability views completed_views leads reach frequency grps quartile_data dooh_metrics cost_per_click`.split(
    /\s+/,
  ),
);

function asOf3_0({ format_options: _options, allowed_actions: _actions, ...offer }: Offer): Offer {
  const reporting = offer.reporting_capabilities as { available_metrics: string[] };
  const metrics = reporting.available_metrics.filter((metric) => METRICS_OF_3_0.has(metric));
  return { format_ids: [], ...offer, reporting_capabilities: { ...reporting, available_metrics: metrics } };
}

function pick(offer: Offer, fields: string[]): Body {
  const formats = offer.format_ids ? 'format_ids' : 'format_options';
  return Object.fromEntries([...ALWAYS, formats, ...fields].map((field) => [field, offer[field]]));
}

/** An offer as this request asks to see it. The prebuilt one itself, when it asks for nothing special. */
export function present(offer: Offer, { filters, fields }: ProductsRequest, version: AdcpVersion): Body {
  const options = filters ? optionsWithin(offer, filters) : offer.pricing_options;
  const priced =
    options === offer.pricing_options || options.length === 0
      ? offer
      : { ...offer, pricing_options: options };
  const versioned = version === '3.0' ? asOf3_0(priced) : priced;
  return fields ? pick(versioned, fields) : versioned;
}
