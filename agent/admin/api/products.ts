import { z } from 'zod';
import { productSpec } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import {
  archiveProduct,
  createProduct,
  getProduct,
  listProducts,
  updateProduct,
} from '../../sales/catalogue/editing.ts';
import type { ManagedProduct } from '../../sales/catalogue/editing.ts';
import { checkProduct } from '../../sales/catalogue/inventory.ts';
import { ProductRefusal } from '../../sales/catalogue/problems.ts';
import { existing, invalid, Problem, readOnly, valid } from '../http/problem.ts';
import { flag, paging, reference } from './fields.ts';
import { productFormSchema } from './form-schemas.ts';
import { route } from './route.ts';

const STATUS = { invalid: 400, missing: 404, exists: 409, stale: 409, readOnly: 409 };

const spec = z.record(z.string(), z.unknown());

/** Only these, because the catalogue keeps more beside them. */
const viewOf = ({
  spec,
  source,
  archived,
  revision,
  updatedAt,
  problems,
}: ManagedProduct): ManagedProduct => {
  return { spec, source, archived, revision, updatedAt, problems };
};

function saved(saving: Promise<ManagedProduct>): Promise<ManagedProduct> {
  return saving.then(viewOf, (error: unknown) => {
    if (!(error instanceof ProductRefusal)) throw error;
    throw error.kind === 'readOnly'
      ? readOnly('This product')
      : new Problem(STATUS[error.kind], error.message, error.problems);
  });
}

async function checked(agent: Agent, input: unknown): Promise<unknown> {
  const problems = await checkProduct(agent, valid(productSpec, input));
  if (problems.length > 0) throw invalid(problems);
  return input;
}

export const productRoutes = {
  'GET /products': route(
    'Viewer',
    { ...paging, search: reference.optional(), archived: flag.optional() },
    async ({ agent }, { cursor, ...query }) => {
      const { products, next, total } = await listProducts(agent, { ...query, after: cursor });
      return { items: products.map(viewOf), next, total };
    },
  ),

  'GET /product-schema': route('Viewer', {}, ({ agent }) => productFormSchema(agent)),

  'GET /products/:id': route('Viewer', { id: reference }, async ({ agent }, { id }) =>
    viewOf(existing(await getProduct(agent, id), `product ${id}`)),
  ),

  'POST /products': route('Admin', { spec }, async ({ agent, principal }, input) =>
    saved(createProduct(agent, principal, await checked(agent, input.spec))),
  ),

  'PUT /products/:id': route(
    'Admin',
    { id: reference, spec, revision: z.int().optional() },
    async ({ agent, principal }, input) =>
      saved(updateProduct(agent, principal, input.id, await checked(agent, input.spec), input.revision)),
  ),

  'PATCH /products/:id': route(
    'Admin',
    { id: reference, archived: z.boolean() },
    ({ agent, principal }, input) => saved(archiveProduct(agent, principal, input.id, input.archived)),
  ),
};
