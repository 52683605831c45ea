import { sql } from 'kysely';
import type { Transaction } from './database.ts';

/** Makes other transactions that ask for the same name wait until this one ends. */
export async function takeTurn(tx: Transaction, name: string): Promise<void> {
  await sql`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`.execute(tx);
}
