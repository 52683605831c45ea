import { sql } from 'kysely';
import type { Finding } from '../model/finding.ts';
import { storableJson } from './audit.ts';
import type { Database } from './database.ts';

export interface Tally {
  key: string;
  count: number;
  /** Reported again, with its total, when the window closes. */
  violation?: Finding;
}

/** Adds to each key's window, opening it if need be. Returns the totals, in the order of `tallies`. */
export async function addTallies(db: Database, tallies: Tally[], windowSeconds: number): Promise<number[]> {
  // In key order, so that two replicas cannot deadlock.
  const { rows } = await sql<{ key: string; count: number }>`
    INSERT INTO violation_windows (key, count, violation, closes_at)
    SELECT key, count, violation, now() + ${windowSeconds} * interval '1 second'
    FROM jsonb_to_recordset(${storableJson(tallies)}) AS tally (key text, count bigint, violation jsonb)
    ORDER BY key
    ON CONFLICT (key) DO UPDATE SET count = violation_windows.count + excluded.count
    RETURNING key, count::float8`.execute(db);
  const totals = new Map(rows.map(({ key, count }) => [key, count]));
  return tallies.map(({ key }) => totals.get(key) ?? 0);
}

export async function closeWindows(db: Database): Promise<{ count: number; violation: Finding | null }[]> {
  const { rows } = await sql<{ count: number; violation: Finding | null }>`
    DELETE FROM violation_windows
    WHERE key IN (SELECT key FROM violation_windows WHERE closes_at <= now() FOR UPDATE SKIP LOCKED)
    RETURNING count::float8, violation`.execute(db);
  return rows;
}
