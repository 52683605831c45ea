import { productSpec } from '../../../crds/tenant/product.ts';
import type { ProductSpec } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import type { Principal } from '../../model/audit.ts';
import { transaction } from '../../store/database.ts';
import { lockProduct, saveProducts } from '../../store/products.ts';
import type { StoredProduct } from '../../store/products.ts';
import { findAdvertiser } from '../accounts/advertisers.ts';
import { ProductRefusal, productProblems } from './problems.ts';
import { stockOf } from './stock.ts';
import type { ManagedProduct } from './stock.ts';

export type { ManagedProduct };

export interface ProductQuery {
  /** The id that the previous page ended at. */
  after?: string;
  limit: number;
  /** Part of an id or a name. */
  search?: string;
  /** Left out: both kinds. */
  archived?: boolean;
}

export async function listProducts(
  agent: Agent,
  { after = '', limit, search, archived }: ProductQuery,
): Promise<{ products: ManagedProduct[]; next?: string; total: number }> {
  const stock = stockOf(agent);
  await stock.refresh();
  const sought = search?.toLowerCase();
  const matches = stock.products.filter(
    (product) =>
      product.archived === (archived ?? product.archived) &&
      (!sought || `${product.spec.id}\n${product.spec.name}`.toLowerCase().includes(sought)),
  );
  const rest = matches.filter(({ spec }) => spec.id > after);
  const products = rest.slice(0, limit);
  return {
    products,
    next: rest.length > limit ? products.at(-1)?.spec.id : undefined,
    total: matches.length,
  };
}

export async function getProduct(agent: Agent, id: string): Promise<ManagedProduct | undefined> {
  const stock = stockOf(agent);
  await stock.refresh();
  return stock.product(id);
}

const refusal = (kind: ProductRefusal['kind'], message: string): ProductRefusal =>
  new ProductRefusal(kind, [{ path: ['id'], message }]);

async function validate(agent: Agent, input: unknown): Promise<ProductSpec> {
  const { data: spec, error } = productSpec.safeParse(input);
  if (!spec)
    throw new ProductRefusal(
      'invalid',
      error.issues.map(({ path, message }) => ({ path, message })),
    );
  const problems = productProblems(spec, agent.config, agent.adapter);
  for (const [index, id] of (spec.visibleTo ?? []).entries())
    if (!(await findAdvertiser(agent, id)))
      problems.push({ path: ['visibleTo', index], message: `there is no advertiser ${id}` });
  if (problems.length > 0) throw new ProductRefusal('invalid', problems);
  return spec;
}

interface Edit {
  operation: string;
  spec: ProductSpec;
  archived: boolean;
}

async function edit(
  agent: Agent,
  principal: Principal,
  id: string,
  decide: (stored: StoredProduct | undefined) => Edit | undefined,
): Promise<ManagedProduct> {
  if (stockOf(agent).product(id)?.source === 'yaml')
    throw refusal('readOnly', `${id} is declared in the Tenant, and can be changed only there`);
  await transaction(agent.db, async (tx) => {
    const stored = await lockProduct(tx, id);
    const change = decide(stored);
    if (!change) return;
    const { operation, spec, archived } = change;
    await saveProducts(tx, [spec], archived);
    const summary = `${spec.name} (${id})`;
    const details = { summary, productId: id, pricing: spec.pricing, previousPricing: stored?.spec.pricing };
    await agent.audit.record(tx, { operation, principal, details });
  });
  return (await getProduct(agent, id))!;
}

export async function createProduct(
  agent: Agent,
  principal: Principal,
  input: unknown,
): Promise<ManagedProduct> {
  const spec = await validate(agent, input);
  return edit(agent, principal, spec.id, (stored) => {
    if (stored) throw refusal('exists', `there is already a product ${spec.id}`);
    return { operation: 'product.created', spec, archived: false };
  });
}

/** With `revision`, it refuses to overwrite an edit made since then. */
export async function updateProduct(
  agent: Agent,
  principal: Principal,
  id: string,
  input: unknown,
  revision?: number,
): Promise<ManagedProduct> {
  const spec = await validate(agent, input);
  if (spec.id !== id) throw refusal('invalid', 'cannot be changed');
  return edit(agent, principal, id, (stored) => {
    if (!stored) throw refusal('missing', `there is no product ${id}`);
    if (stored.revision !== (revision ?? stored.revision))
      throw refusal('stale', `${id} was changed by someone else: load it again`);
    return { operation: 'product.updated', spec, archived: stored.archived };
  });
}

/** Takes a product off sale, or puts it back. Buys already made keep their own copy. */
export function archiveProduct(
  agent: Agent,
  principal: Principal,
  id: string,
  archived = true,
): Promise<ManagedProduct> {
  return edit(agent, principal, id, (stored) => {
    if (!stored) throw refusal('missing', `there is no product ${id}`);
    if (stored.archived === archived) return undefined;
    return { operation: archived ? 'product.archived' : 'product.restored', spec: stored.spec, archived };
  });
}
