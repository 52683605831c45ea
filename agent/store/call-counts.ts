import { sql } from 'kysely';
import { json } from './database.ts';
import type { Database } from './database.ts';

export interface CallCount {
  /** The start of the hour, in milliseconds since the epoch. */
  hour: number;
  tool: string;
  calls: number;
}

export async function addCallCounts(
  db: Database,
  counts: (CallCount & { principalId: string })[],
): Promise<void> {
  await sql`
    INSERT INTO call_counts (principal_id, hour, tool, calls)
    SELECT "principalId", to_timestamp(hour / 1000), tool, calls
    FROM jsonb_to_recordset(${json(counts)}) AS counted ("principalId" text, hour bigint, tool text, calls bigint)
    ORDER BY 1, 2, 3
    ON CONFLICT (principal_id, hour, tool) DO UPDATE SET calls = call_counts.calls + excluded.calls`.execute(
    db,
  );
}

export async function selectCallersSince(db: Database, since: Date): Promise<string[]> {
  const { rows } = await sql<{ id: string }>`
    SELECT DISTINCT principal_id AS id FROM call_counts WHERE hour >= ${since}`.execute(db);
  return rows.map(({ id }) => id);
}

export async function selectCallCounts(db: Database, principalId: string): Promise<CallCount[]> {
  const { rows } = await sql<CallCount>`
    SELECT (extract(epoch FROM hour) * 1000)::float8 AS hour, tool, calls::float8
    FROM call_counts WHERE principal_id = ${principalId}`.execute(db);
  return rows;
}

export async function deleteCallCounts(db: Database, before: Date): Promise<void> {
  await sql`DELETE FROM call_counts WHERE hour < ${before}`.execute(db);
}
