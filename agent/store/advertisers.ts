import { sql } from 'kysely';
import type { Generated, RawBuilder, Selectable } from 'kysely';
import type { Advertiser } from '../model/buyer.ts';
import { json } from './database.ts';
import type { Database, Json } from './database.ts';

interface TokenTable {
  id: string;
  advertiser_id: string;
  hash: string;
  label: string;
  created_at: Generated<Date>;
  expires_at: Date | null;
  revoked_at: Date | null;
}

declare module './database.ts' {
  interface Tables {
    advertisers: {
      id: string;
      name: string;
      ad_server_id: string | null;
      sandbox: boolean;
      disabled: boolean;
    };
    advertiser_credit: { advertiser_id: string; limits: Json<NonNullable<Advertiser['creditLimits']>> };
    advertiser_tokens: TokenTable;
    advertisers_revision: { revision: string };
  }
}

export interface StoredAdvertiser extends Advertiser {
  /** Its tokens are refused. Its buys go on. */
  disabled: boolean;
}

export interface StoredToken {
  id: string;
  advertiserId: string;
  /** From `hashToken`. */
  hash: string;
  label: string;
  createdAt: string;
  expiresAt?: string;
  revokedAt?: string;
}

const toToken = (row: Selectable<TokenTable>): StoredToken => ({
  id: row.id,
  advertiserId: row.advertiser_id,
  hash: row.hash,
  label: row.label,
  createdAt: row.created_at.toISOString(),
  expiresAt: row.expires_at?.toISOString(),
  revokedAt: row.revoked_at?.toISOString(),
});

export async function selectAdvertisersRevision(db: Database): Promise<string> {
  return (await db.selectFrom('advertisers_revision').select('revision').executeTakeFirstOrThrow()).revision;
}

export interface AdvertiserFilter {
  ids?: string[];
  except?: string[];
  /** Any part of an id or a name. */
  search?: string;
  /** The last id of the previous page. */
  after?: string;
  limit?: number;
}

/** In either case. PostgreSQL's own `lower` knows only ASCII in a database with the "C" locale. */
function mentions(search: string): RawBuilder<boolean> {
  const wanted = search.toLowerCase();
  const letters = Array.from(wanted)
    .filter((letter) => letter.toUpperCase().length === letter.length)
    .join('');
  return sql`strpos(translate(id || ' ' || name, ${letters.toUpperCase()}, ${letters}), ${wanted}) > 0`;
}

/** By id. */
export async function selectAdvertisers(
  db: Database,
  { ids, except, search, after, limit }: AdvertiserFilter = {},
): Promise<StoredAdvertiser[]> {
  let query = db
    .selectFrom('advertisers')
    .leftJoin('advertiser_credit', 'advertiser_id', 'id')
    .select(['id', 'name', 'ad_server_id', 'sandbox', 'disabled', 'limits'])
    .orderBy('id');
  if (ids) query = query.where(sql<boolean>`id = ANY (${ids})`);
  if (except) query = query.where(sql<boolean>`id <> ALL (${except})`);
  if (search) query = query.where(mentions(search));
  if (after) query = query.where('id', '>', after);
  const rows = await (limit ? query.limit(limit) : query).execute();
  return rows.map(({ ad_server_id, limits, ...row }) => ({
    ...row,
    adServerId: ad_server_id ?? undefined,
    creditLimits: limits ?? undefined,
  }));
}

async function writeCreditLimits(
  db: Database,
  id: string,
  limits: Advertiser['creditLimits'],
): Promise<void> {
  if (!limits) return;
  await db
    .insertInto('advertiser_credit')
    .values({ advertiser_id: id, limits: json(limits) })
    .onConflict((conflict) => conflict.column('advertiser_id').doUpdateSet({ limits: json(limits) }))
    .execute();
}

/** False when the id is taken. */
export async function insertAdvertiser(db: Database, advertiser: StoredAdvertiser): Promise<boolean> {
  const { id, name, adServerId, sandbox, disabled, creditLimits } = advertiser;
  const { numInsertedOrUpdatedRows } = await db
    .insertInto('advertisers')
    .values({ id, name, ad_server_id: adServerId, sandbox, disabled })
    .onConflict((conflict) => conflict.doNothing())
    .executeTakeFirst();
  if (numInsertedOrUpdatedRows !== 1n) return false;
  await writeCreditLimits(db, id, creditLimits);
  return true;
}

export async function updateAdvertiser(
  db: Database,
  id: string,
  {
    name,
    adServerId,
    disabled,
    creditLimits,
  }: Partial<Pick<StoredAdvertiser, 'name' | 'disabled' | 'creditLimits'>> & { adServerId?: string | null },
): Promise<void> {
  await writeCreditLimits(db, id, creditLimits);
  // The row is written even for a new limit alone, since that is what tells the other replicas.
  await db
    .updateTable('advertisers')
    .set({ id, name, ad_server_id: adServerId, disabled })
    .where('id', '=', id)
    .execute();
}

export interface TokenFilter extends Partial<Pick<StoredToken, 'id' | 'advertiserId'>> {
  /** The last id of the previous page. */
  before?: string;
  limit?: number;
}

/** Newest first. */
export async function selectTokens(
  db: Database,
  { id, advertiserId, before, limit }: TokenFilter = {},
): Promise<StoredToken[]> {
  let query = db
    .selectFrom('advertiser_tokens')
    .selectAll()
    .where((where) => where.and({ id, advertiser_id: advertiserId }))
    .orderBy('id', 'desc');
  if (before) query = query.where('id', '<', before);
  return (await (limit ? query.limit(limit) : query).execute()).map(toToken);
}

/** Nothing when a token with that id or hash exists. */
export async function insertToken(
  db: Database,
  { id, advertiserId, hash, label, expiresAt }: Omit<StoredToken, 'createdAt' | 'revokedAt'>,
): Promise<StoredToken | undefined> {
  const row = await db
    .insertInto('advertiser_tokens')
    .values({
      id,
      hash,
      label,
      advertiser_id: advertiserId,
      expires_at: expiresAt ? new Date(expiresAt) : null,
    })
    .onConflict((conflict) => conflict.doNothing())
    .returningAll()
    .executeTakeFirst();
  return row && toToken(row);
}

/** `noLaterThan` never lengthens a token's life. */
export type TokenChange = { revoke: true } | { expiresAt: Date | null } | { noLaterThan: Date };

/** Nothing for a token that is missing, revoked or expired: none of those comes back to life. */
export async function updateLiveToken(
  db: Database,
  { id, advertiserId }: Pick<StoredToken, 'id' | 'advertiserId'>,
  change: TokenChange,
): Promise<StoredToken | undefined> {
  const row = await db
    .updateTable('advertiser_tokens')
    .set(
      'revoke' in change
        ? { revoked_at: sql`now()` }
        : {
            expires_at:
              'expiresAt' in change ? change.expiresAt : sql`least(expires_at, ${change.noLaterThan})`,
          },
    )
    .where((where) => where.and({ id, advertiser_id: advertiserId }))
    .where(sql<boolean>`revoked_at IS NULL AND coalesce(expires_at > now(), true)`)
    .returningAll()
    .executeTakeFirst();
  return row && toToken(row);
}
