import type { Agent } from '../../agent.ts';
import type { Buyer } from '../../model/buyer.ts';
import type { Body } from '../../model/json.ts';
import { takesAudiences, takesConversions } from '../../sales/accounts/audiences.ts';
import { splitPostalSystem } from '../../sales/catalogue/coverage.ts';
import { propertiesOf } from '../../sales/catalogue/properties.ts';
import { stockOf } from '../../sales/catalogue/stock.ts';

const unique = <T>(values: T[]): T[] => [...new Set(values)];
const flags = (names: string[]): Body => Object.fromEntries(names.map((name) => [name, true]));

export async function portfolioOf(
  agent: Agent,
  { advertiser }: Buyer,
): Promise<Body & { publisher_domains: string[] }> {
  const { config, log } = agent;
  const stock = stockOf(agent);
  // Nothing else in capabilities needs PostgreSQL, so while it is down they go by the products last seen.
  await stock.refreshIfOld().catch((err: unknown) => log.warn({ err }, 'The catalogue could not be read.'));
  const products = stock.shelf.onSaleTo(advertiser.id).map(({ product }) => product);
  const channels = unique(products.flatMap(({ offer }) => offer.channels ?? []));
  const countries = unique(products.flatMap((product) => product.countries ?? []));
  return {
    publisher_domains: unique([
      config.publisherDomain,
      ...propertiesOf(config).map((one) => one.publisher_domain),
    ]),
    primary_channels: channels.length > 0 ? channels : agent.adapter.capabilities.defaultChannels,
    primary_countries: countries.length > 0 ? countries : undefined,
    description: config.portfolio.description,
    advertising_policies: config.portfolio.advertisingPolicies,
  };
}

function targetingOf({ adapter }: Agent): Body {
  const { countries, regions, metros, postalAreas, other } = adapter.capabilities.targeting;
  const byCountry = Map.groupBy(postalAreas.map(splitPostalSystem), ({ country }) => country);
  const systems = [...byCountry].map(([country, all]) => [country, all.map(({ system }) => system)] as const);
  return {
    geo_countries: countries,
    geo_regions: regions,
    geo_metros: metros.length > 0 ? flags(metros) : undefined,
    geo_postal_areas:
      postalAreas.length > 0 ? { ...Object.fromEntries(systems), ...flags(postalAreas) } : undefined,
    language: other.includes('language'),
  };
}

export const sellerFeatures = (agent: Agent): Body => ({
  inline_creative_management: true,
  property_list_filtering: agent.adapter.capabilities.targeting.other.includes('property_list'),
  // The official client reads these two here, and refuses to call their tools without them.
  audience_targeting: takesAudiences(agent),
  conversion_tracking: takesConversions(agent),
});

export const discoveryCapabilities = async (agent: Agent, buyer: Buyer): Promise<Body> => ({
  media_buy: {
    supported_pricing_models: agent.adapter.capabilities.pricingModels,
    buying_modes: ['brief', 'wholesale', 'refine'],
    supports_proposals: true,
    features: sellerFeatures(agent),
    execution: { targeting: targetingOf(agent) },
    portfolio: await portfolioOf(agent, buyer),
  },
  wholesale_feed_versioning: { supported: true, pricing_version_separate: false, cache_scope_account: true },
});
