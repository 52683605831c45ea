import type { ProductSpec } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import type { Product } from '../../model/product.ts';
import type { Database } from '../../store/database.ts';
import { stockOf } from '../catalogue/stock.ts';
import type { ManagedProduct } from '../catalogue/stock.ts';

export interface Capacity {
  /** Names its lock. */
  key: string;
  impressions: number;
  /** `ThirtyDays` is any thirty in a row. */
  per: 'Day' | 'Month' | 'ThirtyDays';
  /** The products that draw on it, on sale or not. */
  productIds: string[];
}

export type Exclusivity = NonNullable<ProductSpec['exclusivity']>;

export interface Limits {
  capacity?: Capacity;
  /** `monthlyImpressions`, which refuses nothing. */
  estimate?: Capacity;
  exclusivity?: Exclusivity;
}

const known = new WeakMap<ManagedProduct[], Map<string, Limits>>();

function readLimits({ config }: Agent, products: ManagedProduct[]): Map<string, Limits> {
  const pools = new Map<string | undefined, Capacity>(
    config.capacityPools?.map(({ id, ...pool }) => [id, { ...pool, key: `pool:${id}`, productIds: [] }]),
  );
  return new Map(
    products.map(({ spec: { id, capacity = {}, monthlyImpressions, exclusivity } }) => {
      const own = (impressions?: number, per?: Capacity['per']): Capacity | undefined =>
        impressions === undefined || !per
          ? undefined
          : { key: `product:${id}`, impressions, per, productIds: [id] };
      const pool = pools.get(capacity.pool);
      pool?.productIds.push(id);
      const estimate = own(monthlyImpressions, 'ThirtyDays');
      return [id, { capacity: pool ?? own(capacity.impressions, capacity.per), estimate, exclusivity }];
    }),
  );
}

/** As this replica last read the catalogue. They bind what was sold before they were declared, too. */
export function limitsOf(agent: Agent, productId: string): Limits {
  const { products } = stockOf(agent);
  if (!known.has(products)) known.set(products, readLimits(agent, products));
  return known.get(products)?.get(productId) ?? {};
}

/**
 * Reads the catalogue again where the console could have changed these products' limits, or added to their pools.
 * `justRead` says that the caller has looked the products up.
 */
export async function refreshLimits(
  agent: Agent,
  db: Database,
  productIds: string[],
  justRead: boolean,
): Promise<void> {
  const stock = stockOf(agent);
  const inConsole = productIds.some((id) => stock.product(id)?.source !== 'yaml');
  const pooled = productIds.some((id) => stock.product(id)?.spec.capacity?.pool);
  if (pooled || (inConsole && (!justRead || stock.isOld))) await stock.refresh(db);
}

export const stricter = (...levels: (Exclusivity | undefined)[]): Exclusivity =>
  (['exclusive', 'category'] as const).find((level) => levels.includes(level)) ?? 'none';

/** What the product promises now, or promised when this copy of it was sold. */
export const exclusivityOf = (agent: Agent, { offer }: Product): Exclusivity =>
  stricter(offer.exclusivity as Exclusivity | undefined, limitsOf(agent, offer.product_id).exclusivity);

/** The products whose sales decide whether this one can be sold. None when it cannot sell out. */
export function competingWith(agent: Agent, product: Product): string[] {
  const id = product.offer.product_id;
  return limitsOf(agent, id).capacity?.productIds ?? (exclusivityOf(agent, product) === 'none' ? [] : [id]);
}

export function lockNamesOf(agent: Agent, product: Product): string[] {
  const id = product.offer.product_id;
  const exclusive = exclusivityOf(agent, product) !== 'none';
  return [limitsOf(agent, id).capacity?.key ?? [], exclusive ? `product:${id}` : []].flat();
}
