import type { ReactNode } from 'react';
import type { Pages } from '../use-query.ts';
import { Card } from './page.tsx';
import { Loaded } from './states.tsx';

export interface Column<Item> {
  /** A column of buttons is titled "Actions", for screen readers only. */
  title: string;
  numeric?: boolean;
  cell(this: void, item: Item): ReactNode;
}

interface TableProps<Item> {
  label: string;
  columns: Column<Item>[];
  keyOf(this: void, item: Item): string;
  empty?: ReactNode;
}

export function Table<Item>({
  label,
  columns,
  items,
  keyOf,
  empty,
}: TableProps<Item> & { items: Item[] }): ReactNode {
  if (items.length === 0) return empty;
  const align = ({ numeric, title }: Column<Item>): string | undefined =>
    numeric || title === 'Actions' ? 'number' : undefined;
  return (
    <div className="scroller" role="group" aria-label={label} tabIndex={0}>
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column.title} scope="col" className={align(column)}>
                <span className={column.title === 'Actions' ? 'unseen' : undefined}>{column.title}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {items.map((item) => (
            <tr key={keyOf(item)}>
              {columns.map((column) => (
                <td key={column.title} className={align(column)}>
                  {column.cell(item)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Pager({ pages: { previous, next } }: { pages: Pages<unknown> }): ReactNode {
  if (!previous && !next) return null;
  return (
    <footer className="row end">
      <button type="button" className="button small" disabled={!previous} onClick={previous}>
        Previous
      </button>
      <button type="button" className="button small" disabled={!next} onClick={next}>
        Next
      </button>
    </footer>
  );
}

interface ListingProps<Item> extends TableProps<Item> {
  pages: Pages<{ items: Item[] }>;
  title?: string;
  aside?: ReactNode;
}

/** A card that holds one list of the API. */
export function Listing<Item>({ pages, title, aside, ...table }: ListingProps<Item>): ReactNode {
  return (
    <Card title={title} aside={aside}>
      <Loaded query={pages}>{({ items }) => <Table {...table} items={items} />}</Loaded>
      <Pager pages={pages} />
    </Card>
  );
}
