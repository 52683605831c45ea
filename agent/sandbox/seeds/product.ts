import {
  CONVERSION_TARGETS,
  METRIC_TARGETS,
  OPTIMIZATION_METRICS,
  REACH_UNITS,
} from '../../../crds/tenant/product-terms.ts';
import { CHANNELS } from '../../../crds/tenant/product.ts';
import type { Channel, PricingModel } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import type { Offer, PricingOption, Product } from '../../model/product.ts';
import { listingOf } from '../../sales/catalogue/listing.ts';
import type { Listing } from '../../sales/catalogue/listing.ts';
import { optimizationOf } from '../../sales/catalogue/offer-terms.ts';
import { adapterFieldsOf, parametersOf, plain, reportingOf } from '../../sales/catalogue/offer.ts';
import { propertiesOf, selectorsOf, websiteAt } from '../../sales/catalogue/properties.ts';
import { formatsOfOffer, offerFormats } from '../../sales/formats/declaration.ts';
import type { Seed } from '../store/seeded-products.ts';

type Fixture = Record<string, unknown>;

/** AdCP 2 had these channels, and fixtures still use them. */
const FORMER_CHANNELS: Record<string, Channel> = {
  video: 'olv',
  audio: 'streaming_audio',
  native: 'display',
  retail: 'retail_media',
};
export const SEEDABLE_CHANNELS = [...CHANNELS, ...Object.keys(FORMER_CHANNELS)];

const EVERY_GOAL = optimizationOf({
  optimization: {
    metrics: [...OPTIMIZATION_METRICS],
    metricTargets: [...METRIC_TARGETS],
    reachUnits: [...REACH_UNITS],
    viewDurations: [2, 6, 15, 30],
    conversionTargets: [...CONVERSION_TARGETS],
  },
});

/** `rate` is AdCP 2's name for a fixed price. */
function optionOf({ rate, ...fixture }: Fixture): PricingOption {
  const model = (fixture.pricing_model ?? 'cpm') as PricingModel;
  const floor = fixture.floor_price;
  return {
    pricing_option_id: 'default',
    pricing_model: model,
    currency: 'USD',
    fixed_price: rate as number | undefined,
    // Nobody else bids in a sandbox, so the floor always wins.
    price_guidance: floor === undefined ? undefined : { p50: floor, p75: floor },
    parameters: parametersOf({ model }),
    ...fixture,
  };
}

const DEFAULT_OPTION = plain(optionOf({ fixed_price: 10 }));

/** The option that a seeded product starts with stays bookable after others have replaced it in discovery. */
export function bookableSeed(product: Product): Product {
  const { pricing_options: options } = product.offer;
  if (options.some((option) => option.pricing_option_id === DEFAULT_OPTION.pricing_option_id)) return product;
  return { ...product, offer: { ...product.offer, pricing_options: [...options, DEFAULT_OPTION] } };
}

function optionsOf({ fixture, pricing }: Seed): PricingOption[] {
  const seeded = [...((fixture.pricing_options ?? []) as Fixture[]), ...pricing].map(optionOf);
  const byId = new Map(seeded.map((option) => [option.pricing_option_id, option]));
  return byId.size > 0 ? [...byId.values()] : [DEFAULT_OPTION];
}

function formatFieldsOf(agent: Agent, fixture: Fixture): Fixture {
  const ids = fixture.format_ids as Fixture[] | undefined;
  if (!ids && !fixture.format_options)
    return offerFormats(agent, [{ kind: 'image', width: 300, height: 250 }]);
  const fields = {
    format_ids: ids?.map((id) => ({ agent_url: agent.url, ...id })),
    format_options: fixture.format_options,
  };
  if (fields.format_options || ids?.some((id) => id.agent_url)) return fields;
  // Ids that name no agent are ours, so the product can show them both ways.
  const { format_options: options } = offerFormats(agent, formatsOfOffer(fields));
  return { ...fields, format_options: options.length > 0 ? options : undefined };
}

/** A test controller's fixture, with defaults for all that it leaves out. */
export function listingOfSeed(agent: Agent, seed: Seed): Listing {
  const { id, fixture } = seed;
  const formatFields = formatFieldsOf(agent, fixture);
  const formats = formatsOfOffer(formatFields);
  const options = optionsOf(seed);
  const selectors = fixture.publisher_properties as { publisher_domain: string }[] | undefined;
  const properties = selectors?.map((one) => websiteAt(one.publisher_domain)) ?? propertiesOf(agent.config);
  const defaults = adapterFieldsOf(agent);
  const channels = (fixture.channels as Channel[] | undefined) ?? defaults.channels ?? [];
  const offer: Offer = {
    name: id,
    description: 'A sandbox product.',
    delivery_type: 'non_guaranteed',
    ...defaults,
    ...(agent.adapter.capabilities.packageTerms?.includes('optimization_goals') ? EVERY_GOAL : {}),
    ...fixture,
    product_id: id,
    channels: [...new Set(channels.map((channel) => FORMER_CHANNELS[channel] ?? channel))],
    publisher_properties:
      selectors?.map((one) => ({ selection_type: 'all', ...one })) ??
      selectorsOf(agent.config, properties, true),
    ...formatFields,
    pricing_options: options,
    reporting_capabilities: {
      ...reportingOf(agent, formats, options),
      ...(fixture.reporting_capabilities as object),
    },
  };
  return listingOf(plain({ offer, formats, adServer: {} }), properties, {});
}
