import { sql } from 'kysely';
import type { BookEntry } from '../model/books.ts';
import { json } from './database.ts';
import type { Database, Transaction } from './database.ts';
import { takeTurn } from './lock.ts';

export const lockBooks = (tx: Transaction, mediaBuyId: string): Promise<void> =>
  takeTurn(tx, `books:${mediaBuyId}`);

export async function insertBookEntries(
  tx: Transaction,
  mediaBuyId: string,
  entries: BookEntry[],
): Promise<void> {
  const records = entries.map(({ amount, ...entry }) => ({ ...entry, ...amount }));
  await sql`
    INSERT INTO book_entries (media_buy_id, package_id, kind, day, amount, currency, actor, reason, at)
    SELECT ${mediaBuyId}, entry.* FROM jsonb_to_recordset(${json(records)})
      AS entry ("packageId" text, kind text, day date, amount numeric, currency text, actor text, reason text, at timestamptz)`.execute(
    tx,
  );
}

/** Newest first. */
export async function selectBookEntries(
  db: Database,
  mediaBuyId: string,
  limit: number,
): Promise<BookEntry[]> {
  const { rows } = await sql<{ entry: BookEntry; at: Date }>`
    SELECT at, jsonb_strip_nulls(jsonb_build_object('kind', kind, 'packageId', package_id, 'day', day, 'actor', actor, 'reason', reason,
      'amount', jsonb_build_object('amount', amount::text, 'currency', currency))) AS entry
    FROM book_entries WHERE media_buy_id = ${mediaBuyId} ORDER BY id DESC LIMIT ${limit}`.execute(db);
  return rows.map(({ entry, at }) => ({ ...entry, at: at.toISOString() }));
}
