import { sql } from 'kysely';
import type { Selectable } from 'kysely';
import type { InventoryItem } from '../model/ad-server/records.ts';
import { json } from './database.ts';
import type { Database, Json } from './database.ts';

interface InventoryTable {
  kind: string;
  id: string;
  name: string;
  path: string | null;
  sizes: Json<NonNullable<InventoryItem['sizes']> | null>;
  sync_number: number;
}

declare module './database.ts' {
  interface Tables {
    inventory: InventoryTable;
  }
}

export type InventoryKey = Pick<InventoryItem, 'kind' | 'id'>;

export interface InventoryFilter {
  kind?: string;
  /** Each must be in the name or path, or be the id. */
  words: string[];
  after?: Pick<InventoryItem, 'name' | 'kind' | 'id'>;
  limit: number;
}

function toItem({ kind, id, name, path, sizes }: Selectable<InventoryTable>): InventoryItem {
  return { kind, id, name, ...(path !== null && { path }), ...(sizes && { sizes }) };
}

export async function saveInventory(db: Database, items: InventoryItem[], syncNumber: number): Promise<void> {
  await sql`
    INSERT INTO inventory (kind, id, name, path, sizes, sync_number)
    SELECT DISTINCT ON (kind, id) kind, id, name, path, sizes, ${syncNumber}::int
    FROM jsonb_to_recordset(${json(items)}) AS item (kind text, id text, name text, path text, sizes jsonb)
    ON CONFLICT (kind, id) DO UPDATE SET name = excluded.name, path = excluded.path, sizes = excluded.sizes,
      sync_number = greatest(inventory.sync_number, excluded.sync_number)`.execute(db);
}

export async function deleteUnseenInventory(db: Database, syncNumber: number): Promise<void> {
  await db.deleteFrom('inventory').where('sync_number', '<', syncNumber).execute();
}

/** In order of name. */
export async function listInventory(
  db: Database,
  { kind, words, after, limit }: InventoryFilter,
): Promise<InventoryItem[]> {
  let query = db
    .selectFrom('inventory')
    .selectAll()
    .orderBy('name')
    .orderBy('kind')
    .orderBy('id')
    .limit(limit);
  if (kind) query = query.where('kind', '=', kind);
  for (const word of words)
    query = query.where(
      sql<boolean>`(id = ${word} OR strpos(lower(concat_ws(' ', name, path)), lower(${word})) > 0)`,
    );
  if (after)
    query = query.where(
      kind
        ? sql<boolean>`(name, id) > (${after.name}, ${after.id})`
        : sql<boolean>`(name, kind, id) > (${after.name}, ${after.kind}, ${after.id})`,
    );
  return (await query.execute()).map(toItem);
}

export async function findInventory(db: Database, keys: InventoryKey[]): Promise<InventoryItem[]> {
  const { rows } = await sql<Selectable<InventoryTable>>`
    SELECT inventory.* FROM jsonb_to_recordset(${json(keys)}) AS wanted (kind text, id text)
    JOIN inventory ON inventory.kind = wanted.kind AND inventory.id = wanted.id`.execute(db);
  return rows.map(toItem);
}
