import { sql } from 'kysely';
import type { LedgerRow, Posting } from '../model/books.ts';
import { money } from '../model/money.ts';
import type { Money } from '../model/money.ts';
import { json } from './database.ts';
import type { Database, Transaction } from './database.ts';

export interface DeliveryRead {
  readAt?: Date;
  triedAt: Date;
  measures: Record<string, unknown>;
}

interface StoredRow {
  packageId: string;
  day: string;
  impressions: string;
  spend: string;
  currency: string;
  counts: object;
  posting: Posting | null;
}

const ROW = sql`package_id AS "packageId", to_char(day, 'YYYY-MM-DD') AS day, impressions, spend, currency, counts, posting`;

const toRow = ({ packageId, day, impressions, spend, currency, counts, posting }: StoredRow): LedgerRow => ({
  ...counts,
  ...(posting && { posting }),
  packageId,
  day,
  impressions: Number(impressions),
  spend: money(spend, currency),
});

export async function selectDeliveryRows(db: Database, mediaBuyId: string): Promise<LedgerRow[]> {
  const { rows } = await sql<StoredRow>`
    SELECT ${ROW} FROM delivery WHERE media_buy_id = ${mediaBuyId} ORDER BY delivery.day`.execute(db);
  return rows.map(toRow);
}

/** The rows of many buys, each with when they were last read. */
export async function selectDeliveryOfBuys(
  db: Database,
  ids: string[],
): Promise<Map<string, { rows: LedgerRow[]; readAt?: Date }>> {
  if (ids.length === 0) return new Map();
  const { rows } = await sql<StoredRow & { id: string; readAt: Date | null }>`
    SELECT id, read_at AS "readAt", ${ROW} FROM unnest(${ids}::text[]) AS id
    LEFT JOIN delivery_reads ON delivery_reads.media_buy_id = id
    LEFT JOIN delivery ON delivery.media_buy_id = id ORDER BY delivery.day`.execute(db);
  return new Map(
    [...Map.groupBy(rows, ({ id }) => id)].map(([id, own]) => [
      id,
      { rows: own.filter(({ packageId }) => packageId).map(toRow), readAt: own[0]?.readAt ?? undefined },
    ]),
  );
}

export interface DeliveredUnits {
  readAt: Date;
  /** By package: in all, and from the day that was asked for. */
  packages: Record<string, { all: number; recent: number }>;
}

/** The billed units of those of many buys whose figures have been read or entered. */
export async function selectDeliveredUnits(
  db: Database,
  ids: string[],
  recentFrom: string,
): Promise<Map<string, DeliveredUnits>> {
  if (ids.length === 0) return new Map();
  const units = sql`coalesce((posting ->> 'units')::numeric, impressions)`;
  const { rows } = await sql<DeliveredUnits & { id: string }>`
    SELECT media_buy_id AS id, read_at AS "readAt", (
      SELECT coalesce(jsonb_object_agg(package_id, counts), '{}') FROM (
        SELECT package_id, jsonb_build_object(
          'all', sum(${units}), 'recent', coalesce(sum(${units}) FILTER (WHERE day >= ${recentFrom}), 0)) AS counts
        FROM delivery WHERE delivery.media_buy_id = delivery_reads.media_buy_id GROUP BY package_id) AS own
    ) AS packages
    FROM delivery_reads WHERE media_buy_id = ANY(${ids}) AND read_at IS NOT NULL`.execute(db);
  return new Map(rows.map(({ id, ...delivered }) => [id, delivered]));
}

/** Each row replaces the one of its package and day. */
export async function writeDeliveryRows(
  tx: Transaction,
  mediaBuyId: string,
  rows: LedgerRow[],
): Promise<void> {
  const records = rows.map(({ packageId, day, impressions, spend, posting, ...counts }) => ({
    posting,
    package_id: packageId,
    day,
    impressions,
    spend: spend.amount,
    currency: spend.currency,
    counts,
  }));
  await sql`
    INSERT INTO delivery AS held (media_buy_id, package_id, day, impressions, spend, currency, counts, posting)
    SELECT ${mediaBuyId}, record.* FROM jsonb_to_recordset(${json(records)})
      AS record (package_id text, day date, impressions bigint, spend numeric, currency text, counts jsonb, posting jsonb)
    ON CONFLICT (media_buy_id, package_id, day) DO UPDATE
    SET (impressions, spend, counts, posting) = (excluded.impressions, excluded.spend, excluded.counts, excluded.posting)
    WHERE (held.impressions, held.spend, held.counts, held.posting - 'at') IS DISTINCT FROM
      (excluded.impressions, excluded.spend, excluded.counts, excluded.posting - 'at')
      OR (held.posting ->> 'at')::timestamptz < held.day + 2`.execute(tx);
}

export async function selectDeliveryRead(
  db: Database,
  mediaBuyId: string,
): Promise<DeliveryRead | undefined> {
  const { rows } = await sql<{ readAt: Date | null; triedAt: Date; measures: Record<string, unknown> }>`
    SELECT read_at AS "readAt", tried_at AS "triedAt", measures FROM delivery_reads WHERE media_buy_id = ${mediaBuyId}`.execute(
    db,
  );
  return rows[0] && { ...rows[0], readAt: rows[0].readAt ?? undefined };
}

/** Notes an attempt, and locks the buy's delivery until the transaction ends. With no `readAt`, it failed. */
export async function markDeliveryRead(
  db: Database,
  mediaBuyId: string,
  readAt?: Date,
  measures: object = {},
): Promise<void> {
  await sql`
    INSERT INTO delivery_reads AS held (media_buy_id, read_at, tried_at, measures) VALUES (${mediaBuyId}, ${readAt}, ${new Date()}, ${json(measures)})
    ON CONFLICT (media_buy_id) DO UPDATE
    SET read_at = coalesce(excluded.read_at, held.read_at), tried_at = excluded.tried_at, measures = held.measures || excluded.measures`.execute(
    db,
  );
}

/** Live buys that ran after `ranAfter`, and whose delivery was last asked for before `triedBefore`. */
export async function selectIdsWithOldDelivery(
  db: Database,
  ranAfter: Date,
  triedBefore: Date,
  limit: number,
): Promise<string[]> {
  const { rows } = await sql<{ id: string }>`
    SELECT id FROM media_buys LEFT JOIN delivery_reads ON media_buy_id = id
    WHERE NOT sandbox AND (status IN ('active', 'paused') OR (status IN ('completed', 'canceled') AND updated_at > ${ranAfter}))
      AND coalesce(tried_at < ${triedBefore}, true)
    ORDER BY tried_at NULLS FIRST LIMIT ${limit}`.execute(db);
  return rows.map(({ id }) => id);
}

export async function insertUsageReport(
  tx: Transaction,
  mediaBuyId: string,
  period: { start: string; end: string },
  cost: Money,
  record: object,
): Promise<void> {
  await sql`
    INSERT INTO usage_reports (media_buy_id, period_start, period_end, cost, currency, record)
    VALUES (${mediaBuyId}, ${period.start}, ${period.end}, ${cost.amount}, ${cost.currency}, ${json(record)})`.execute(
    tx,
  );
}
