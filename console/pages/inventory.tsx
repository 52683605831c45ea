import { useEffect } from 'react';
import type { ReactNode } from 'react';
import type { InventoryItem } from '../../agent/admin/types.ts';
import { api, queryString } from '../api.ts';
import { count, inWords } from '../format.ts';
import { Link, useFilters } from '../navigation.tsx';
import { ActionButton } from '../parts/buttons.tsx';
import { Picker, Search } from '../parts/filters.tsx';
import { Card, Page } from '../parts/page.tsx';
import { Empty, NoMatches, Notice } from '../parts/states.tsx';
import { Listing } from '../parts/table.tsx';
import { Time } from '../parts/time.tsx';
import { useMay } from '../session.ts';
import { usePages, useQuery } from '../use-query.ts';
import { NEW_PRODUCT } from './products/product.tsx';

const WHILE_SYNCING_MS = 2000;

function Items({ syncedAt, counts }: { syncedAt?: string; counts: Record<string, number> }): ReactNode {
  const [{ search, kind }, setFilters] = useFilters();
  const mayCreate = useMay('Admin');
  const pages = usePages('GET /inventory', { search, kind });
  useEffect(() => {
    if (syncedAt) pages.reload();
  }, [syncedAt]);
  const kinds = Object.entries(counts).map(([name, total]): [string, string] => [
    name,
    `${inWords(name)} (${count(total)})`,
  ]);
  return (
    <>
      <div className="filters">
        <Search label="Search inventory" value={search} onChange={(value) => setFilters({ search: value })} />
        <Picker label="Kind" value={kind} options={kinds} onChange={(value) => setFilters({ kind: value })} />
      </div>
      <Listing<InventoryItem>
        label="Inventory"
        pages={pages}
        keyOf={(item) => `${item.kind} ${item.id}`}
        empty={
          search || kind ? (
            <NoMatches />
          ) : (
            <Empty icon="layers" title="No inventory yet">
              It appears once a sync with the ad server has finished.
            </Empty>
          )
        }
        columns={[
          {
            title: 'Name',
            cell: ({ name, path }) => (
              <>
                <strong>{name}</strong>
                <small>{path}</small>
              </>
            ),
          },
          { title: 'Kind', cell: (item) => inWords(item.kind) },
          { title: 'Ad server ID', cell: ({ id }) => <code>{id}</code> },
          {
            title: 'Sizes',
            cell: ({ sizes = [] }) => sizes.map(({ width, height }) => `${width}×${height}`).join(', '),
          },
          {
            title: 'Actions',
            cell: (item) =>
              mayCreate && (
                <Link
                  className="button small"
                  to={NEW_PRODUCT + queryString({ kind: item.kind, id: item.id })}
                >
                  Start a product
                </Link>
              ),
          },
        ]}
      />
    </>
  );
}

export function Inventory(): ReactNode {
  const { data, reload } = useQuery('GET /inventory/status');
  const { supported, syncing, syncedAt, error, counts = {} } = data ?? {};
  useEffect(() => {
    const timer = syncing ? setInterval(reload, WHILE_SYNCING_MS) : undefined;
    return () => clearInterval(timer);
  }, [syncing]);

  const sync = useMay('Admin') && supported && (
    <ActionButton act={() => api('POST /inventory/sync')}>{syncing ? 'Syncing…' : 'Sync now'}</ActionButton>
  );
  return (
    <Page
      title="Inventory"
      lead={
        <>
          Where ads can run on your ad server.{' '}
          {syncedAt && (
            <>
              Synced <Time at={syncedAt} as="ago" />.
            </>
          )}
        </>
      }
      actions={sync}
    >
      {error && <Notice tone="warn">The last sync failed: {error}</Notice>}
      {supported === false ? (
        <Card>
          <Empty icon="layers" title="This ad server does not list its inventory">
            Name placements in each product's ad server settings instead.
          </Empty>
        </Card>
      ) : (
        <Items syncedAt={syncedAt} counts={counts} />
      )}
    </Page>
  );
}
