import { sql } from 'kysely';
import type { RawBuilder } from 'kysely';
import { asOfNow, nextStatusAt } from '../model/buy-status.ts';
import { isFinished, SIMULATOR, totalBudget, UNFINISHED } from '../model/buy.ts';
import type { BuyStatus, HistoryEntry, MediaBuy } from '../model/buy.ts';
import type { CreativeOwner } from '../model/creative.ts';
import { DEFERRED, PREPARED } from './connection.ts';
import { json } from './database.ts';
import type { Database, Json, Transaction } from './database.ts';

interface MediaBuyTable {
  id: string;
  advertiser_id: string;
  account_id: string | null;
  sandbox: boolean;
  status: BuyStatus;
  revision: number;
  paused: boolean;
  currency: string;
  total_budget: string;
  start_time: Date;
  end_time: Date;
  next_status_at: Date | null;
  package_ids: string[];
  document: Json<MediaBuy>;
  created_at: Date;
  updated_at: Date;
}

declare module './database.ts' {
  interface Tables {
    media_buys: MediaBuyTable;
    media_buy_history: Omit<HistoryEntry, 'at'> & { media_buy_id: string; at: Date };
  }
}

async function indexAssignments(db: Database, buy: MediaBuy, over: number): Promise<void> {
  const pairs = buy.packages.flatMap(({ id, assignments }) =>
    assignments.map(({ creativeId }) => ({ package_id: id, creative_id: creativeId })),
  );
  if (over > 0)
    await sql`DELETE FROM creative_assignments WHERE media_buy_id = ${buy.id} ${DEFERRED}`.execute(db);
  if (pairs.length === 0 || isFinished(buy)) return;
  await sql`
    INSERT INTO creative_assignments (media_buy_id, package_id, creative_id, advertiser_id, sandbox)
    SELECT ${buy.id}, pair.*, ${buy.advertiserId}, ${buy.sandbox}
    FROM jsonb_to_recordset(${json(pairs)}) AS pair (package_id text, creative_id text) ${DEFERRED}`.execute(
    db,
  );
}

function storing(
  buy: MediaBuy,
  history: HistoryEntry[],
  onConflict: RawBuilder<unknown>,
): RawBuilder<unknown> {
  return sql`
    WITH written AS (
      INSERT INTO media_buys AS stored (id, advertiser_id, account_id, sandbox, status, revision, paused, currency, total_budget,
        start_time, end_time, next_status_at, package_ids, document, created_at, updated_at)
      VALUES (${buy.id}, ${buy.advertiserId}, ${buy.accountId}, ${buy.sandbox}, ${buy.status}, ${buy.revision}, ${buy.paused},
        ${buy.currency}, ${totalBudget(buy).amount}, ${buy.startTime}, ${buy.endTime}, ${nextStatusAt(buy)},
        ${buy.packages.map(({ id }) => id)}, ${json(buy)}, ${buy.createdAt}, ${buy.updatedAt})
      ${onConflict} RETURNING id
    ), recorded AS (
      INSERT INTO media_buy_history (media_buy_id, revision, at, actor, action, summary)
      SELECT written.id, entry.* FROM written,
        jsonb_to_recordset(${json(history)}) AS entry (revision int, at timestamptz, actor text, action text, summary text)
    )
    SELECT FROM written`;
}

/** Stores a buy whose id is new. If it is not, the transaction fails. */
export async function insertBuy(tx: Transaction, buy: MediaBuy, history: HistoryEntry[]): Promise<void> {
  await sql`${storing(buy, history, sql``)} ${DEFERRED}`.execute(tx);
  await indexAssignments(tx, buy, 0);
}

/**
 * Stores a buy with its new history. `over` is the stored revision that it replaces, or 0 for none.
 * False, with nothing written, when the stored revision is another.
 */
export async function writeBuy(
  db: Database,
  buy: MediaBuy,
  over: number,
  history: HistoryEntry[],
): Promise<boolean> {
  const replacing = sql`
    ON CONFLICT (id) DO UPDATE SET
      (status, revision, paused, total_budget, start_time, end_time, next_status_at, package_ids, document, updated_at) =
      (excluded.status, excluded.revision, excluded.paused, excluded.total_budget, excluded.start_time, excluded.end_time,
        excluded.next_status_at, excluded.package_ids, excluded.document, excluded.updated_at)
    WHERE stored.revision = ${over}`;
  const { rows } = await sql`${storing(buy, history, replacing)} ${PREPARED}`.execute(db);
  if (rows.length === 1) await indexAssignments(db, buy, over);
  return rows.length === 1;
}

/** It is no change to the buy, so it needs no turn in its lane. */
export async function pinTimeZone(tx: Transaction, id: string, timeZone: string): Promise<void> {
  await sql`UPDATE media_buys SET document = ${json({ timeZone })} || document WHERE id = ${id}`.execute(tx);
}

/** As stored: the clock may have moved it since. For the jobs that write it. */
export async function selectStoredBuy(db: Database, id: string): Promise<MediaBuy | undefined> {
  return (await db.selectFrom('media_buys').select('document').where('id', '=', id).executeTakeFirst())
    ?.document;
}

export async function selectBuy(db: Database, id: string): Promise<MediaBuy | undefined> {
  const stored = await selectStoredBuy(db, id);
  return stored && asOfNow(stored);
}

export interface BuyFilter {
  ids?: string[];
  advertiserId?: string;
  /** Buys with no account count as any account's. */
  accountId?: string;
  sandbox?: boolean;
  statuses?: BuyStatus[];
  packageIds?: string[];
  /** The last id of the previous page. */
  before?: string;
}

const MAKE_BELIEVE = sql`(sandbox OR document ->> 'adapter' = ${SIMULATOR} OR document @> '{"dryRun": true}')`;

/** Newest first, with their statuses as of now. */
export async function selectBuys(db: Database, filter: BuyFilter, limit?: number): Promise<MediaBuy[]> {
  let query = db.selectFrom('media_buys').select(['id', 'document']).orderBy('id', 'desc');
  if (limit !== undefined) query = query.limit(limit);
  if (filter.ids) query = query.where(sql<boolean>`id = ANY (${filter.ids})`);
  if (filter.advertiserId) query = query.where('advertiser_id', '=', filter.advertiserId);
  if (filter.sandbox !== undefined) query = query.where('sandbox', '=', filter.sandbox);
  if (filter.packageIds) query = query.where(sql<boolean>`package_ids && ${filter.packageIds}`);
  if (filter.before) query = query.where('id', '<', filter.before);

  // One branch for each account and status, because each can then read a page straight off an index.
  const { accountId, statuses } = filter;
  const now = new Date();
  const statusNow = sql`CASE WHEN end_time <= ${now} AND ${MAKE_BELIEVE} THEN 'completed'
    WHEN status <> 'pending_start' THEN status WHEN paused THEN 'paused' ELSE 'active' END`;
  const byAccount = accountId
    ? [query.where('account_id', '=', accountId), query.where('account_id', 'is', null)]
    : [query];
  const branches = byAccount.flatMap((branch) => {
    if (!statuses) return [branch];
    const unmoved = branch.where(sql<boolean>`coalesce(next_status_at > ${now}, true)`);
    const moved = branch
      .where('next_status_at', '<=', now)
      .where(sql<boolean>`${statusNow} = ANY (${statuses})`);
    return [moved, ...[...new Set(statuses)].map((status) => unmoved.where('status', '=', status))];
  });
  const { rows } = await sql<{ document: MediaBuy }>`
    SELECT document FROM (${sql.join(branches, sql` UNION ALL `)}) found ORDER BY id DESC LIMIT ${limit}`.execute(
    db,
  );
  return rows.map(({ document }) => asOfNow(document));
}

/** The unfinished buys to which any of these creatives is assigned, in a fixed order. */
export async function selectBuysUsing(
  db: Database,
  { advertiserId, sandbox }: CreativeOwner,
  creativeIds: string[],
): Promise<MediaBuy[]> {
  const { rows } = await sql<{ document: MediaBuy }>`
    SELECT document FROM media_buys WHERE id IN (
      SELECT media_buy_id FROM creative_assignments
      WHERE advertiser_id = ${advertiserId} AND sandbox = ${sandbox} AND creative_id = ANY (${creativeIds})
    ) ORDER BY id`.execute(db);
  return rows.map(({ document }) => asOfNow(document)).filter((buy) => !isFinished(buy));
}

/** Every live buy that has not finished, a page at a time. */
export async function* unfinishedLiveBuys(db: Database): AsyncGenerator<MediaBuy> {
  for (let before: string | undefined; ;) {
    const page = await selectBuys(db, { sandbox: false, statuses: UNFINISHED, before }, 100);
    yield* page;
    if (page.length < 100) return;
    before = page.at(-1)?.id;
  }
}

/** An advertiser's buys on an ad server whose end has come, and that have not yet been looked at there. */
export async function selectIdsPastTheirEnd(
  db: Database,
  advertiserId: string,
  limit: number,
): Promise<string[]> {
  const now = new Date();
  const { rows } = await sql<{ id: string }>`
    SELECT id FROM media_buys
    WHERE next_status_at <= ${now} AND end_time <= ${now} AND advertiser_id = ${advertiserId} AND NOT ${MAKE_BELIEVE}
    LIMIT ${limit}`.execute(db);
  return rows.map(({ id }) => id);
}

export async function selectIdsFinishedSince(db: Database, since: Date): Promise<string[]> {
  const { rows } = await sql<{ id: string }>`
    SELECT id FROM media_buys WHERE status IN ('completed', 'canceled') AND updated_at > ${since} AND NOT ${MAKE_BELIEVE}`.execute(
    db,
  );
  return rows.map(({ id }) => id);
}

export async function selectIdsMovedByClock(db: Database, limit: number): Promise<string[]> {
  const rows = await db
    .selectFrom('media_buys')
    .select('id')
    .where('next_status_at', '<=', new Date())
    .orderBy('next_status_at', 'desc')
    .limit(limit)
    .execute();
  return rows.map(({ id }) => id);
}

/** Newest first. */
export async function selectHistory(
  db: Database,
  mediaBuyId: string,
  limit: number,
): Promise<HistoryEntry[]> {
  const rows = await db
    .selectFrom('media_buy_history')
    .select(['revision', 'at', 'actor', 'action', 'summary'])
    .where('media_buy_id', '=', mediaBuyId)
    .orderBy('revision', 'desc')
    .limit(limit)
    .execute();
  return rows.map((row) => ({ ...row, at: row.at.toISOString() }));
}

/**
 * Orders a change to creatives against a buy that is taking them up, until the transaction ends.
 * Whichever comes second sees the first, so no buy is left serving a creative that was just rejected.
 */
export async function lockCreativeUse(
  tx: Transaction,
  { advertiserId, sandbox }: CreativeOwner,
  as: 'buy' | 'library',
): Promise<void> {
  const lock = sql.raw(as === 'buy' ? 'pg_advisory_xact_lock_shared' : 'pg_advisory_xact_lock');
  await sql`SELECT ${lock}(hashtextextended(${`creatives:${advertiserId}:${sandbox}`}, 0))`.execute(tx);
}
