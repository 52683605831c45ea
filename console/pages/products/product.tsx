import type { ReactNode } from 'react';
import type { ManagedProduct } from '../../../agent/admin/types.ts';
import { api } from '../../api.ts';
import type { Values } from '../../forms/schema-fields.tsx';
import { useFilters } from '../../navigation.tsx';
import { Status } from '../../parts/badge.tsx';
import { ActionButton } from '../../parts/buttons.tsx';
import { detail } from '../../parts/facts.tsx';
import { Card, DetailPage, Page } from '../../parts/page.tsx';
import { DeclaredInYaml, Loaded, Notice } from '../../parts/states.tsx';
import { useMay } from '../../session.ts';
import { useQuery } from '../../use-query.ts';
import { ProductForm } from './product-form.tsx';

/** Not under /products, where "new" could be a product's id. */
export const NEW_PRODUCT = '/new-product';

const BACK = { to: '/products', title: 'Products' };
const BLANK: Values = { deliveryType: 'Guaranteed', formats: [{}], pricing: [{ id: 'standard' }] };

export function statusOf({ archived, problems, spec: { expiresAt } }: ManagedProduct): string {
  if (archived) return 'archived';
  if (problems.length > 0) return 'not_sellable';
  return expiresAt && Date.parse(expiresAt) < Date.now() ? 'expired' : 'on_sale';
}

function FromInventory(item: { kind: string; id: string }): ReactNode {
  const idFrom = (name: string): string =>
    (name.toLowerCase().match(/[a-z0-9]+/g) ?? []).join('-').slice(0, 128);
  return (
    <Loaded query={useQuery('GET /inventory/suggestion', item)}>
      {(suggestion) => <ProductForm initial={{ ...BLANK, ...suggestion, id: idFrom(suggestion.name) }} />}
    </Loaded>
  );
}

export function NewProduct(): ReactNode {
  const [{ kind, id }] = useFilters();
  return (
    <Page title="New product" back={BACK} lead="It goes on sale when you save it.">
      {kind && id ? <FromInventory kind={kind} id={id} /> : <ProductForm initial={BLANK} />}
    </Page>
  );
}

function Shown({ product }: { product: ManagedProduct }): ReactNode {
  const { spec, source, archived, problems, revision } = product;
  const editable = useMay('Admin') && source === 'console';
  const archive = (
    <ActionButton
      success={archived ? 'It is on sale again.' : 'Archived. Existing buys go on.'}
      act={() => api('PATCH /products/:id', { id: spec.id, archived: !archived })}
    >
      {archived ? 'Put back on sale' : 'Archive'}
    </ActionButton>
  );
  return (
    <Page
      title={spec.name}
      back={BACK}
      badges={<Status status={statusOf(product)} />}
      actions={editable && archive}
    >
      {source === 'yaml' && <DeclaredInYaml>Ask your platform team to change it.</DeclaredInYaml>}
      {problems.map(({ path, message }, index) => (
        <Notice key={index} tone="warn">
          {path.join('.')}: {message}
        </Notice>
      ))}
      {editable ? (
        <ProductForm initial={spec} revision={revision} key={revision} />
      ) : (
        <Card>
          <div className="padded">{detail(spec)}</div>
        </Card>
      )}
    </Page>
  );
}

export function Product({ id }: { id: string }): ReactNode {
  return (
    <DetailPage noun="Product" back={BACK} query={useQuery('GET /products/:id', { id })}>
      {(product) => <Shown product={product} />}
    </DetailPage>
  );
}
