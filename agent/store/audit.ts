import { sql } from 'kysely';
import type { RawBuilder } from 'kysely';
import type { EntryKind, StampedEntry } from '../model/audit.ts';
import { DEFERRED } from './connection.ts';
import type { Database } from './database.ts';

export interface EntryRow {
  id: string;
  tenant: string;
  at: Date;
  kind: EntryKind;
  operation: string;
  principal_id: string;
  principal_name: string;
  adapter: string;
  error: string | null;
  details: Record<string, unknown>;
  trace_id: string | null;
}

declare module './database.ts' {
  interface Tables {
    audit_entries: EntryRow & { seq: string; hash: Buffer };
  }
}

/** Indexed columns are cut, because a value too long for its index would stop every later entry. */
const LONGEST_INDEXED = 320;

function toRow(entry: StampedEntry): Record<keyof EntryRow, unknown> {
  return {
    id: entry.id,
    tenant: entry.tenant,
    at: entry.time,
    kind: entry.kind,
    operation: entry.operation.slice(0, LONGEST_INDEXED),
    principal_id: entry.principal.id.slice(0, LONGEST_INDEXED),
    principal_name: entry.principal.name,
    adapter: entry.adapter,
    error: entry.error,
    details: entry.details,
    trace_id: entry.traceId,
  };
}

export function toEntry(row: EntryRow): StampedEntry {
  return {
    id: row.id,
    tenant: row.tenant,
    time: row.at.toISOString(),
    kind: row.kind,
    operation: row.operation,
    principal: { id: row.principal_id, name: row.principal_name },
    adapter: row.adapter,
    success: row.error === null,
    error: row.error ?? undefined,
    details: row.details,
    traceId: row.trace_id ?? undefined,
  };
}

/** jsonb refuses NUL and half a surrogate pair, and one such character from a buyer must not lose a batch. */
export function storableJson(value: unknown): RawBuilder<unknown> {
  const text = JSON.stringify(value).replaceAll(/\\(?:u0000|ud[89a-f]..|\\)/g, (escape) =>
    escape === '\\\\' ? escape : '\uFFFD',
  );
  return sql`${text}::jsonb`;
}

export async function insertPendingEntry(db: Database, entry: StampedEntry): Promise<void> {
  await sql`
    INSERT INTO audit_pending SELECT * FROM jsonb_populate_record(NULL::audit_pending, ${storableJson(toRow(entry))}) ${DEFERRED}`.execute(
    db,
  );
}

/** Adds entries to the chain and returns how many were new: an id that it already holds is left out. */
export async function appendEntries(db: Database, entries: StampedEntry[]): Promise<number> {
  const { rows } = await sql<{ added: number }>`
    SELECT audit_append(${storableJson(entries.map(toRow))}) AS added`.execute(db);
  return rows[0]?.added ?? 0;
}

/** Moves pending entries into the chain. Each is returned to exactly one caller. */
export async function sealEntries(db: Database, most: number): Promise<StampedEntry[]> {
  const { rows } = await sql<EntryRow>`SELECT * FROM audit_seal(${most})`.execute(db);
  return rows.map(toEntry);
}

/** The same, for a caller that needs only their number. */
export async function sealAndCount(db: Database, most: number): Promise<number> {
  const { rows } = await sql<{
    sealed: number;
  }>`SELECT count(*)::int AS sealed FROM audit_seal(${most})`.execute(db);
  return rows[0]?.sealed ?? 0;
}

export async function pruneEntries(db: Database, retentionDays: number, most: number): Promise<number> {
  const { rows } = await sql<{ deleted: number }>`
    SELECT audit_prune(${retentionDays}, ${most}) AS deleted`.execute(db);
  return rows[0]?.deleted ?? 0;
}
