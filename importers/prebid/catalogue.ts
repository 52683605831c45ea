import { formatSpecOf, idOf, productProblems, readFormatId } from '../../agent/import.ts';
import type { Adapter, BuiltInKind, Product } from '../../agent/import.ts';
import { CHANNELS, productSpec } from '../../crds/tenant/product.ts';
import type { FormatSpec, InventoryProfileSpec, ProductSpec } from '../../crds/tenant/product.ts';
import type { PropertySpec } from '../../crds/tenant/property.ts';
import { pricingIdOf, usableId } from './names.ts';
import { assignedInventory, convertSettings, profileSettings } from './product-settings.ts';
import { explainIssues, isSet } from './report.ts';
import type { Report } from './report.ts';
import type { Row } from './rows.ts';
import type { Source } from './source.ts';

const MOST_PROFILES = 100;
const OLD_CHANNELS: Record<string, string> = {
  video: 'olv',
  audio: 'streaming_audio',
  retail: 'retail_media',
};
const UNMATCHED_COLUMNS = [
  'targeting_template',
  'properties',
  'placements',
  'measurement',
  'creative_policy',
  'product_card',
  'reporting_capabilities',
  'forecast',
  'is_dynamic',
  'verified_minimum_age',
];

export interface Seller {
  kind: BuiltInKind;
  adapter: Adapter;
  properties: PropertySpec[];
  advertiserIds: Set<string>;
  stationId?: string;
}

export interface Catalogue {
  onSale: ProductSpec[];
  inventoryProfiles: InventoryProfileSpec[];
  /** Every product, on sale or not, as a package keeps it. */
  sold: Map<string, Product>;
}

/** An id such as display_300x250 leaves the kind open, so it stands for each that the ad server takes. */
function formatsOf(ids: Row<'products'>['format_ids'] = [], { adapter }: Seller, leave: Leave): FormatSpec[] {
  const formats = ids.flatMap((formatId) => {
    const named = readFormatId(formatId);
    const kinds = named?.kinds.filter((kind) => adapter.capabilities.formatKinds.includes(kind)) ?? [];
    if (kinds.length === 0) leave(`format ${formatId.id}`, `the ${adapter.name} adapter has no such format`);
    return kinds.map((kind) => formatSpecOf(kind, named ?? {}));
  });
  return [...new Map(formats.map((format) => [idOf(format), format])).values()];
}

type Leave = (part: string, why: string) => void;

function pricingOf(options: Row<'pricing_options'>[], { adapter }: Seller, leave: Leave): object[] {
  const byId = Map.groupBy(options, (option) =>
    pricingIdOf(option.pricing_model, option.currency, option.is_fixed),
  );
  return [...byId].flatMap(([id, [option, ...twins]]) => {
    const model = adapter.capabilities.pricingModels.find(
      (known) => known === option?.pricing_model.toLowerCase(),
    );
    if (!option || !model || twins.length > 0) {
      leave(
        `price ${id}`,
        model ? 'several prices have this id' : `the ${adapter.name} adapter cannot sell it`,
      );
      return [];
    }
    const { floor, ...guidance } = option.price_guidance ?? {};
    const { demographic, min_points: minPoints, ...parameters } = option.parameters ?? {};
    if (isSet(parameters)) leave(`parameters of price ${id}`, Object.keys(parameters).join(', '));
    return {
      id,
      model,
      currency: option.currency.toUpperCase(),
      ...(option.is_fixed
        ? { fixedPrice: option.rate }
        : { floorPrice: floor ?? option.rate ?? 0, guidance: isSet(guidance) ? guidance : undefined }),
      minSpend: option.min_spend_per_package,
      ...(model === 'cpp' && { demographic, minPoints }),
    };
  });
}

/** Undefined stands for all of the tenant's. */
function propertiesOf(
  selectors: Row<'inventory_profiles'>['publisher_properties'] = [],
  seller: Seller,
): string[] | undefined {
  const ids = selectors.flatMap(({ property_ids = [] }) => property_ids);
  const tags = selectors.flatMap(({ property_tags = [] }) => property_tags);
  const chosen = seller.properties.filter(
    ({ id, tags: own }) => ids.includes(id) || own?.some((tag) => tags.includes(tag)),
  );
  return chosen.length === 0 || tags.includes('all_inventory') ? undefined : chosen.map(({ id }) => id);
}

function channelsOf({ channels = [] }: Row<'products'>, leave: Leave): string[] | undefined {
  const known = channels.flatMap((name) => {
    const channel = CHANNELS.find((candidate) => candidate === (OLD_CHANNELS[name] ?? name));
    if (!channel) leave(`channel ${name}`, 'AdCP 3.1 has no such channel');
    return channel ?? [];
  });
  return known.length > 0 ? [...new Set(known)] : undefined;
}

export async function convertCatalogue(source: Source, seller: Seller, report: Report): Promise<Catalogue> {
  const prices = Map.groupBy(await source.all('pricing_options'), ({ product_id }) => product_id);
  const mappings = Map.groupBy(
    await source.all('product_inventory_mappings'),
    ({ product_id }) => product_id,
  );
  const profiles = await source.all('inventory_profiles');
  const convert = (settings: Record<string, unknown>) =>
    convertSettings(seller.kind, settings, seller.stationId);
  const inventoryProfiles = profiles.slice(0, MOST_PROFILES).map((profile) => ({
    id: usableId(profile.profile_id),
    description: profile.description?.slice(0, 1000) || undefined,
    adServer: convert(profileSettings(profile.inventory_config)).adServer,
  }));
  const catalogue: Catalogue = { onSale: [], inventoryProfiles, sold: new Map() };

  for (const row of await source.all('products')) {
    const subject = `product ${row.product_id}`;
    const leave: Leave = (part, why) => report.leave(`${subject}, ${part}`, why);
    const profile = profiles.find(({ id }) => id === row.inventory_profile_id);
    const assigned = seller.kind === 'googleAdManager' ? assignedInventory(mappings.get(row.product_id)) : {};
    const shared = profile && !isSet(assigned) && inventoryProfiles[profiles.indexOf(profile)];
    const { adServer, dropped, unsafe } = convert({
      ...(profile ? profileSettings(profile.inventory_config) : row.implementation_config),
      ...assigned,
    });
    const formats = formatsOf((profile ?? row).format_ids, seller, leave);
    const countries = isSet(row.countries) ? row.countries?.map((code) => code.toUpperCase()) : undefined;
    const [name, description] = [row.name.slice(0, 200), (row.description || row.name).slice(0, 4000)];
    const isGuaranteed = row.delivery_type === 'guaranteed';
    const offer = { product_id: row.product_id, name, description, pricing_options: [] };
    const delivery_type = isGuaranteed ? 'guaranteed' : 'non_guaranteed';
    catalogue.sold.set(row.product_id, { offer: { ...offer, delivery_type }, formats, countries, adServer });

    const allowed = row.allowed_principal_ids?.map(usableId) ?? [];
    const { data: spec, error } = productSpec.safeParse({
      id: row.product_id,
      name,
      description,
      deliveryType: isGuaranteed ? 'Guaranteed' : 'NonGuaranteed',
      channels: channelsOf(row, leave),
      countries,
      // A list whose buyers are all gone stays a list: the product must not open to everyone.
      visibleTo: allowed.length > 0 ? allowed.filter((id) => seller.advertiserIds.has(id)) : undefined,
      formats,
      pricing: pricingOf(prices.get(row.product_id) ?? [], seller, leave),
      properties: propertiesOf(profile ? profile.publisher_properties : [row], seller),
      expiresAt: row.expires_at,
      ...(shared
        ? { inventoryProfile: shared.id }
        : { adServer: Object.values(adServer).some(isSet) ? adServer : undefined }),
    });
    const problems = spec
      ? productProblems(spec, { properties: seller.properties, inventoryProfiles }, seller.adapter)
      : error.issues;
    const retired = row.archived_at
      ? 'it is archived'
      : row.is_dynamic_variant && 'it was generated from signals';
    const why = retired || unsafe || explainIssues(problems);
    if (why || !spec) {
      report.leave(subject, why);
      continue;
    }
    catalogue.onSale.push(spec);
    const unmatched = [...dropped, ...UNMATCHED_COLUMNS.filter((column) => isSet(row[column]))];
    if (unmatched.length > 0) leave('settings', unmatched.join(', '));
  }
  return catalogue;
}
