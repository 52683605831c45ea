import type { ReactNode } from 'react';
import type { ManagedProduct, PricingSpec } from '../../../agent/admin/types.ts';
import { formatText, inWords, moneyText } from '../../format.ts';
import { Link, useFilters } from '../../navigation.tsx';
import { Source, Status } from '../../parts/badge.tsx';
import { Search, Tabs } from '../../parts/filters.tsx';
import { Page } from '../../parts/page.tsx';
import { Empty, NoMatches } from '../../parts/states.tsx';
import { Listing } from '../../parts/table.tsx';
import { useMay } from '../../session.ts';
import { usePages } from '../../use-query.ts';
import { NEW_PRODUCT, statusOf } from './product.tsx';

function priceText({ model, currency, fixedPrice, floorPrice }: PricingSpec): string {
  const price = moneyText({ amount: String(fixedPrice ?? floorPrice ?? 0), currency });
  return `${fixedPrice === undefined ? 'From ' : ''}${price} ${inWords(model)}`;
}

export function Products(): ReactNode {
  const [{ search, archived }, setFilters] = useFilters();
  const pages = usePages('GET /products', { search, archived: archived === 'true' });
  const create = useMay('Admin') && (
    <Link className="button primary" to={NEW_PRODUCT}>
      New product
    </Link>
  );
  const none = (
    <Empty
      icon="tag"
      title="Nothing is on sale yet"
      action={
        <Link className="button" to="/inventory">
          Start from your inventory
        </Link>
      }
    >
      A product is what buyers find and book.
    </Empty>
  );
  return (
    <Page title="Products" lead="What buyers can find and book." actions={create}>
      <div className="filters">
        <Tabs
          label="Shown"
          value={archived}
          options={{ '': 'Current', true: 'Archived' }}
          onChange={(value) => setFilters({ archived: value })}
        />
        <Search label="Search products" value={search} onChange={(value) => setFilters({ search: value })} />
      </div>
      <Listing<ManagedProduct>
        label="Products"
        pages={pages}
        keyOf={({ spec }) => spec.id}
        empty={search || archived ? <NoMatches /> : none}
        columns={[
          {
            title: 'Product',
            cell: ({ spec }) => (
              <>
                <Link to={`/products/${spec.id}`}>{spec.name}</Link>
                <small>{spec.id}</small>
              </>
            ),
          },
          { title: 'Status', cell: (product) => <Status status={statusOf(product)} /> },
          { title: 'Formats', cell: ({ spec }) => spec.formats.map(formatText).join(', ') },
          {
            title: 'Price',
            cell: ({ spec }) => (
              <>
                {spec.pricing.map(priceText).join(', ')}
                <small>{inWords(spec.deliveryType)}</small>
              </>
            ),
          },
          { title: 'Managed in', cell: (product) => <Source of={product} /> },
        ]}
      />
    </Page>
  );
}
