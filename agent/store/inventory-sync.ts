import { sql } from 'kysely';
import type { Database } from './database.ts';

export interface InventorySync {
  source: string;
  startedAt: Date;
  error: string | null;
  syncedAt: Date | null;
  /** By kind. */
  counts: Record<string, number> | null;
}

export async function readInventorySync(db: Database): Promise<InventorySync | undefined> {
  const { rows } = await sql<InventorySync>`
    SELECT source, started_at AS "startedAt", error, synced_at AS "syncedAt", counts
    FROM inventory_sync`.execute(db);
  return rows[0];
}

/** Returns the sync's number. */
export async function startInventorySync(db: Database, source: string): Promise<number> {
  const { rows } = await sql<{ number: number }>`
    INSERT INTO inventory_sync AS last (number, source, started_at) VALUES (1, ${source}, now())
    ON CONFLICT (only_row) DO UPDATE SET number = last.number + 1, source = excluded.source, started_at = now(),
      synced_at = CASE WHEN last.source = excluded.source THEN last.synced_at END,
      counts = CASE WHEN last.source = excluded.source THEN last.counts END
    RETURNING number`.execute(db);
  return rows[0]?.number ?? 0;
}

export async function finishInventorySync(db: Database, number: number): Promise<void> {
  await sql`
    UPDATE inventory_sync SET error = NULL, synced_at = now(), counts = (
      SELECT coalesce(jsonb_object_agg(kind, count), '{}') FROM (SELECT kind, count(*) FROM inventory GROUP BY kind) kinds
    ) WHERE number = ${number}`.execute(db);
}

export async function failInventorySync(db: Database, number: number, error: string): Promise<void> {
  await sql`UPDATE inventory_sync SET error = ${error} WHERE number = ${number}`.execute(db);
}

export async function hasJobOfKey(db: Database, uniqueKey: string): Promise<boolean> {
  return (await sql`SELECT FROM jobs WHERE unique_key = ${uniqueKey}`.execute(db)).rows.length > 0;
}
