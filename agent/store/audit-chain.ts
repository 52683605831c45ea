import { sql } from 'kysely';
import type { Database } from './database.ts';

export interface ChainPlace {
  seq: number;
  /** In hexadecimal. */
  hash: string;
}

export interface Link extends ChainPlace {
  /** The text that was hashed. */
  body: string;
}

/** Runs `work` on one snapshot, so that appending and pruning meanwhile do not look like damage. */
export const inSnapshot = <T>(db: Database, work: (tx: Database) => Promise<T>): Promise<T> =>
  db.transaction().setIsolationLevel('repeatable read').setAccessMode('read only').execute(work);

export async function selectHead(db: Database): Promise<ChainPlace | undefined> {
  const { rows } = await sql<ChainPlace>`
    SELECT seq::float8 AS seq, encode(hash, 'hex') AS hash FROM audit_head`.execute(db);
  return rows[0];
}

/** Where the latest pruning said that the rest of the chain continues from. */
export async function selectPrunedPlace(db: Database): Promise<ChainPlace | undefined> {
  const { rows } = await sql<ChainPlace>`
    SELECT details -> 'throughSeq' AS seq, details ->> 'hash' AS hash FROM audit_entries
    WHERE operation = 'audit.pruned' ORDER BY audit_entries.seq DESC LIMIT 1`.execute(db);
  return rows[0];
}

/** Spells the hashed text out again, because whoever can edit rows can also edit the database's functions. */
export async function selectLinks(db: Database, after: number | undefined, limit: number): Promise<Link[]> {
  const { rows } = await sql<Link>`
    SELECT seq::float8 AS seq, encode(hash, 'hex') AS hash,
      jsonb_build_array(seq, id, tenant, (extract(epoch FROM at) * 1000000)::bigint, kind,
        operation, principal_id, principal_name, adapter, error, details, trace_id)::text AS body
    FROM audit_entries ${after === undefined ? sql`` : sql`WHERE seq > ${after}`}
    ORDER BY audit_entries.seq LIMIT ${limit}`.execute(db);
  return rows;
}

export async function countPendingEntries(db: Database): Promise<number> {
  const { rows } = await sql<{ count: number }>`SELECT count(*)::int AS count FROM audit_pending`.execute(db);
  return rows[0]?.count ?? 0;
}
