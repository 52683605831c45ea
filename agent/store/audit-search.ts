import { sql } from 'kysely';
import type { ChainedEntry, EntryKind } from '../model/audit.ts';
import { toEntry } from './audit.ts';
import type { EntryRow } from './audit.ts';
import type { Database } from './database.ts';

export interface AuditFilter {
  kind?: EntryKind[];
  operation?: string;
  principal?: string;
  success?: boolean;
  mediaBuyId?: string;
  traceId?: string;
  from?: string;
  /** Exclusive. */
  to?: string;
}

const toChained = (row: EntryRow & { seq: string }): ChainedEntry => ({
  seq: Number(row.seq),
  ...toEntry(row),
});

/** Newest first, by time. `before` is the `seq` of the previous page's last entry. */
export async function searchEntries(
  db: Database,
  filter: AuditFilter & { before?: number },
  limit: number,
): Promise<ChainedEntry[]> {
  const { kind, operation, principal, success, mediaBuyId, traceId, from, to, before } = filter;
  let query = db
    .selectFrom('audit_entries')
    .selectAll()
    .orderBy('at', 'desc')
    .orderBy('seq', 'desc')
    .limit(limit);
  if (operation) query = query.where('operation', '=', operation);
  if (principal) query = query.where('principal_id', '=', principal);
  if (success !== undefined) query = query.where('error', success ? 'is' : 'is not', null);
  if (mediaBuyId) query = query.where(sql`details ->> 'mediaBuyId'`, '=', mediaBuyId);
  if (traceId) query = query.where('trace_id', '=', traceId);
  if (from) query = query.where('at', '>=', new Date(from));
  if (to) query = query.where('at', '<', new Date(to));
  if (before)
    query = query.where(sql<boolean>`(at, seq) < (SELECT at, seq FROM audit_entries WHERE seq = ${before})`);
  // One query for each kind, because each is then a walk along an index, however rare that kind is.
  const queries = kind ? [...new Set(kind)].map((one) => query.where('kind', '=', one)) : [query];
  const rows = (await Promise.all(queries.map((each) => each.execute()))).flat();
  return rows
    .toSorted((a, b) => b.at.getTime() - a.at.getTime() || Number(b.seq) - Number(a.seq))
    .slice(0, limit)
    .map(toChained);
}

/** In the order of the chain, from `after` up to and including `through`. */
export async function selectEntriesBetween(
  db: Database,
  { after, through, kind }: { after: number; through: number; kind?: EntryKind[] },
): Promise<ChainedEntry[]> {
  const query = db
    .selectFrom('audit_entries')
    .selectAll()
    .where('seq', '>', String(after))
    .where('seq', '<=', String(through))
    .orderBy('seq');
  return (await (kind ? query.where('kind', 'in', kind) : query).execute()).map(toChained);
}

/** The first and last places of the chain that are still held. */
export async function selectChainExtent(db: Database): Promise<{ first: number; last: number }> {
  return db
    .selectFrom('audit_entries')
    .select([
      sql<number>`coalesce(min(seq), 1)::float8`.as('first'),
      sql<number>`coalesce(max(seq), 0)::float8`.as('last'),
    ])
    .executeTakeFirstOrThrow();
}
