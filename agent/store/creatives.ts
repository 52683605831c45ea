import { sql } from 'kysely';
import type { ColumnType, Generated, Selectable } from 'kysely';
import type { FormatSpec } from '../../crds/tenant/product.ts';
import type {
  Creative,
  CreativeAsset,
  CreativeOwner,
  CreativeStatus,
  StoredCreative,
} from '../model/creative.ts';
import { readManifest } from '../model/formats/manifest.ts';
import { json } from './database.ts';
import type { Database, Json } from './database.ts';

interface CreativeTable {
  advertiser_id: string;
  sandbox: boolean;
  id: string;
  account_id: string | null;
  name: string;
  status: CreativeStatus;
  status_since: ColumnType<Date, string, string>;
  rejection_reason: string | null;
  held_for: string | null;
  asset: Json<CreativeAsset>;
  format: Json<FormatSpec | null>;
  observations: Json<Record<string, unknown>[] | null>;
  created_at: Generated<Date>;
  updated_at: Generated<Date>;
}

declare module './database.ts' {
  interface Tables {
    creatives: CreativeTable;
  }
}

export function toCreative(row: Selectable<CreativeTable>): StoredCreative {
  return {
    id: row.id,
    advertiserId: row.advertiser_id,
    sandbox: row.sandbox,
    accountId: row.account_id ?? undefined,
    status: row.status,
    statusSince: row.status_since.toISOString(),
    rejectionReason: row.rejection_reason ?? undefined,
    heldFor: row.held_for ?? undefined,
    observations: row.observations ?? undefined,
    asset: row.asset,
    createdAt: row.created_at.toISOString(),
    updatedAt: row.updated_at.toISOString(),
  };
}

export async function findCreatives(
  db: Database,
  { advertiserId, sandbox }: CreativeOwner,
  ids: string[],
): Promise<Map<string, StoredCreative>> {
  if (ids.length === 0) return new Map();
  const rows = await db
    .selectFrom('creatives')
    .selectAll()
    .where((where) => where.and({ advertiser_id: advertiserId, sandbox }))
    .where(sql<boolean>`id = ANY (${ids})`)
    .execute();
  return new Map(rows.map((row) => [row.id, toCreative(row)]));
}

/** Each id may come once. */
export async function upsertCreatives(db: Database, creatives: Creative[]): Promise<void> {
  if (creatives.length === 0) return;
  const rows = creatives.map(({ id, sandbox, status, asset, ...creative }) => ({
    id,
    sandbox,
    status,
    advertiser_id: creative.advertiserId,
    account_id: creative.accountId ?? null,
    name: asset.name,
    status_since: creative.statusSince,
    rejection_reason: creative.rejectionReason ?? null,
    held_for: creative.heldFor ?? null,
    asset: json(asset),
    format: json(readManifest(asset)?.format),
    observations: json(creative.observations),
  }));
  const columns = [...Object.keys(rows[0] ?? {}), 'updated_at'];
  await db
    .insertInto('creatives')
    .values(rows)
    .onConflict((conflict) =>
      conflict
        .columns(['advertiser_id', 'sandbox', 'id'])
        .doUpdateSet(Object.fromEntries(columns.map((name) => [name, sql.ref(`excluded.${name}`)]))),
    )
    .execute();
}

/** The ids of an account's creatives that are not archived, other than `kept`. */
export async function selectOtherCreativeIds(
  db: Database,
  { advertiserId, sandbox }: CreativeOwner,
  accountId: string,
  kept: string[],
): Promise<string[]> {
  const rows = await db
    .selectFrom('creatives')
    .select('id')
    .where((where) => where.and({ advertiser_id: advertiserId, sandbox, account_id: accountId }))
    .where('status', '<>', 'archived')
    .where(sql<boolean>`id <> ALL (${kept})`)
    .orderBy('id')
    .execute();
  return rows.map(({ id }) => id);
}

export async function archiveCreatives(
  db: Database,
  { advertiserId, sandbox }: CreativeOwner,
  ids: string[],
): Promise<void> {
  await db
    .updateTable('creatives')
    .set({ status: 'archived', status_since: sql`now()`, updated_at: sql`now()`, rejection_reason: null })
    .where((where) => where.and({ advertiser_id: advertiserId, sandbox }))
    .where(sql<boolean>`id = ANY (${ids})`)
    .execute();
}

/** An advertiser's approved creatives, a page at a time. */
export async function* approvedCreatives(
  db: Database,
  { advertiserId, sandbox }: CreativeOwner,
): AsyncGenerator<StoredCreative> {
  for (let after: string | undefined = ''; after !== undefined;) {
    const page: Selectable<CreativeTable>[] = await db
      .selectFrom('creatives')
      .selectAll()
      .where((where) => where.and({ advertiser_id: advertiserId, sandbox, status: 'approved' }))
      .where('id', '>', after)
      .orderBy('id')
      .limit(100)
      .execute();
    yield* page.map(toCreative);
    after = page[99]?.id;
  }
}
