import { sql } from 'kysely';
import { json } from './database.ts';
import type { Transaction } from './database.ts';

/** By noun, then by id, then by field. */
export type ConfigDigests = Record<string, Record<string, Record<string, string>>>;

/** Returns the previous digests. Replicas that start together take turns, so only the first sees a difference. */
export async function swapConfigDigests(
  tx: Transaction,
  digests: ConfigDigests,
): Promise<ConfigDigests | undefined> {
  const { rows } = await sql<{ digests: ConfigDigests | null }>`
    SELECT digests FROM config_digests FOR UPDATE`.execute(tx);
  await sql`UPDATE config_digests SET digests = ${json(digests)}`.execute(tx);
  return rows[0]?.digests ?? undefined;
}
