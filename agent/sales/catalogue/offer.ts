import { adServerSettingsOf } from '../../../crds/tenant/product.ts';
import type { FormatSpec, PricingSpec, ProductSpec } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import type { Offer, PricingOption, Product } from '../../model/product.ts';
import { offerFormats } from '../formats/declaration.ts';
import { termsOf } from './offer-terms.ts';
import { propertiesOf, selectorsOf } from './properties.ts';
import type { Property } from './properties.ts';

const METRICS_OF_MODEL: Record<string, string[]> = {
  vcpm: ['viewability'],
  cpv: ['views'],
  cpcv: ['completed_views'],
  cpp: ['grps'],
};

/** A buyer is always told the figure that it pays by. */
function metricsOf(formats: FormatSpec[], options: PricingOption[], promised?: string[]): string[] {
  const plays = formats.some(({ kind }) => /^(video|audio)_/.test(kind));
  const usual = ['clicks', 'ctr', ...(plays ? ['completed_views', 'completion_rate'] : [])];
  const billed = options.flatMap((option) => METRICS_OF_MODEL[option.pricing_model] ?? []);
  return [...new Set(['impressions', 'spend', ...(promised ?? usual), ...billed])];
}

export function reportingOf(
  { adapter, config }: Agent,
  formats: FormatSpec[],
  options: PricingOption[],
  declared: ProductSpec['reporting'] = {},
): Record<string, unknown> {
  const { realTimeReporting, webhooks, deliveryEnteredByHand } = adapter.capabilities;
  return {
    available_reporting_frequencies: ['hourly', 'daily', 'monthly'],
    expected_delay_minutes:
      declared.delayMinutes ?? (deliveryEnteredByHand ? 1440 : realTimeReporting ? 0 : 240),
    timezone: config.timeZone,
    supports_webhooks: webhooks,
    available_metrics: metricsOf(formats, options, declared.metrics),
    date_range_support: 'date_range',
    windowed_pull_granularities: ['daily', 'monthly'],
    measurement_windows: declared.windows?.map(({ id, days }) => ({ window_id: id, duration_days: days })),
  };
}

export function parametersOf(
  price: Pick<PricingSpec, 'model' | 'demographic' | 'minPoints' | 'viewSeconds'>,
): object | undefined {
  if (price.model === 'cpp') return { demographic: price.demographic ?? 'P2+', min_points: price.minPoints };
  if (price.model === 'cpv') return { view_threshold: { duration_seconds: price.viewSeconds ?? 2 } };
  return undefined;
}

const optionOf = (price: PricingSpec): PricingOption => ({
  pricing_option_id: price.id,
  pricing_model: price.model,
  currency: price.currency,
  fixed_price: price.fixedPrice,
  floor_price: price.floorPrice,
  price_guidance: price.guidance,
  min_spend_per_package: price.minSpend,
  parameters: parametersOf(price),
});

/** The fields that every product takes from the adapter. */
export function adapterFieldsOf(
  { adapter: { capabilities } }: Agent,
  spec: Partial<ProductSpec> = {},
): Partial<Offer> {
  const takes = (field: string): true | undefined =>
    capabilities.targeting.other.includes(field) || undefined;
  return {
    channels: spec.channels?.length ? spec.channels : capabilities.defaultChannels,
    delivery_measurement: capabilities.deliveryMeasurement,
    property_targeting_allowed: spec.propertyTargeting ?? takes('property_list'),
    collection_targeting_allowed: spec.collectionTargeting ?? takes('collection_list'),
  };
}

export const forecastOf = (
  impressions: number,
  method: 'estimate' | 'modeled',
  currency: string,
  label = '30 days',
): object => ({
  points: [{ label, metrics: { impressions: { mid: impressions } } }],
  forecast_range_unit: 'availability',
  method,
  currency,
});

/** Without `undefined` fields, so that it is the same before and after a trip through PostgreSQL. */
export const plain = <T>(value: T): T => JSON.parse(JSON.stringify(value)) as T;

export const propertiesOfProduct = ({ config }: Agent, spec: ProductSpec): Property[] =>
  propertiesOf(config).filter((property) => spec.properties?.includes(property.property_id) ?? true);

export function productOf(agent: Agent, spec: ProductSpec): Product {
  const options = spec.pricing.map(optionOf);
  const { monthlyImpressions: impressions } = spec;
  const offer: Offer = {
    product_id: spec.id,
    name: spec.name,
    description: spec.description,
    delivery_type: spec.deliveryType === 'Guaranteed' ? 'guaranteed' : 'non_guaranteed',
    publisher_properties: selectorsOf(agent.config, propertiesOfProduct(agent, spec), !spec.properties),
    ...offerFormats(agent, spec.formats),
    pricing_options: options,
    reporting_capabilities: reportingOf(agent, spec.formats, options, spec.reporting),
    ...adapterFieldsOf(agent, spec),
    ...termsOf(agent, spec),
    forecast:
      impressions === undefined ? undefined : forecastOf(impressions, 'estimate', options[0]!.currency),
    expires_at: spec.expiresAt,
  };
  return plain({
    offer,
    formats: spec.formats,
    countries: spec.countries,
    adServer: adServerSettingsOf(spec, agent.config.inventoryProfiles),
  });
}
