import { unsellableParts } from '../../../crds/adapters/sellable.ts';
import type { AgentConfig } from '../../../crds/agent-config.ts';
import { adServerSettingsOf } from '../../../crds/tenant/product.ts';
import type { PricingSpec, ProductSpec } from '../../../crds/tenant/product.ts';
import type { Adapter } from '../../model/ad-server/contract.ts';

export interface ProductProblem {
  path: PropertyKey[];
  message: string;
}

export const describeProblems = (problems: ProductProblem[]): string =>
  problems
    .map(({ path, message }) => (path.length > 0 ? `${path.join('.')}: ${message}` : message))
    .join('; ');

/** Why a product was not saved. */
export class ProductRefusal extends Error {
  override readonly name = 'ProductRefusal';
  readonly kind: 'invalid' | 'exists' | 'missing' | 'readOnly' | 'stale';
  readonly problems: ProductProblem[];

  constructor(kind: ProductRefusal['kind'], problems: ProductProblem[]) {
    super(describeProblems(problems));
    this.kind = kind;
    this.problems = problems;
  }
}

type Seller = Pick<Adapter, 'name' | 'capabilities' | 'productSchema'>;
type Settings = Pick<AgentConfig, 'inventoryProfiles' | 'properties' | 'capacityPools'> &
  Partial<Pick<AgentConfig, 'adapter'>>;

const MODEL_OF_PARAMETER = { demographic: 'cpp', minPoints: 'cpp', viewSeconds: 'cpv' } as const;

function* pricingProblems(price: PricingSpec): Generator<[string, string]> {
  if (price.fixedPrice !== undefined && price.guidance)
    yield ['guidance', 'is for auctions, and this option has a fixedPrice'];
  for (const [field, model] of Object.entries(MODEL_OF_PARAMETER))
    if (price[field as keyof PricingSpec] !== undefined && price.model !== model)
      yield [field, `is only for ${model}`];
}

function* termProblems(spec: ProductSpec, { name, capabilities }: Seller): Generator<[string, string]> {
  const { packageTerms, targeting } = capabilities;
  if (spec.optimization && !packageTerms?.includes('optimization_goals'))
    yield ['optimization', `the ${name} adapter takes no optimisation goals`];
  if (spec.propertyTargeting && !targeting.other.includes('property_list'))
    yield ['propertyTargeting', `the ${name} adapter takes no property lists`];
  if (spec.collectionTargeting && !targeting.other.includes('collection_list'))
    yield ['collectionTargeting', `the ${name} adapter takes no collection lists`];
}

/** What keeps a well-formed product from being sold by this tenant and adapter. */
export function productProblems(spec: ProductSpec, settings: Settings, adapter: Seller): ProductProblem[] {
  const problems: ProductProblem[] = [];
  const refuse = (path: PropertyKey[], message: string): void => void problems.push({ path, message });
  problems.push(
    ...unsellableParts(
      spec,
      settings.adapter ?? { kind: adapter.name, connection: {} },
      adapter.capabilities,
    ),
  );
  for (const [index, price] of spec.pricing.entries())
    for (const [field, message] of pricingProblems(price)) refuse(['pricing', index, field], message);
  for (const [field, message] of termProblems(spec, adapter)) refuse([field], message);
  for (const [index, id] of (spec.properties ?? []).entries())
    if (!settings.properties.some((property) => property.id === id))
      refuse(['properties', index], `there is no property ${id}`);
  if (spec.inventoryProfile && !settings.inventoryProfiles.some(({ id }) => id === spec.inventoryProfile))
    refuse(['inventoryProfile'], `there is no inventory profile ${spec.inventoryProfile}`);
  const pool = spec.capacity?.pool;
  if (pool && !settings.capacityPools?.some(({ id }) => id === pool))
    refuse(['capacity', 'pool'], `there is no capacity pool ${pool}`);
  if (spec.capacity && spec.pricing.some(({ model }) => model === 'cpp'))
    refuse(['capacity'], 'counts impressions, and a cpp price sells rating points');
  const { error } = adapter.productSchema.safeParse(adServerSettingsOf(spec, settings.inventoryProfiles));
  for (const { path, message } of error?.issues ?? []) refuse(['adServer', ...path], message);
  return problems;
}

/** Throws, naming each product and field, when the Tenant declares something that its adapter cannot sell. */
export function assertSellable(config: AgentConfig, adapter: Seller): void {
  const refusals = config.products.flatMap((spec) => {
    const problems = productProblems(spec, config, adapter);
    return problems.length > 0 ? [`Product ${spec.id} cannot be sold: ${describeProblems(problems)}.`] : [];
  });
  if (refusals.length > 0) throw new Error(refusals.join('\n'));
}
