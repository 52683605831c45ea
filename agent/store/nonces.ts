import { hash } from 'node:crypto';
import { sql } from 'kysely';
import type { Database } from './database.ts';

/** The signer chooses a nonce's length, and an index entry has a limit. */
const hashOf = (nonce: string): string => hash('sha256', nonce, 'base64url');

export async function hasNonce(db: Database, keyId: string, nonce: string): Promise<boolean> {
  const { rows } = await sql`
    SELECT FROM signature_nonces WHERE key_id = ${keyId} AND nonce_hash = ${hashOf(nonce)}`.execute(db);
  return rows.length > 0;
}

export async function hasLiveNonces(db: Database, keyId: string, atLeast: number): Promise<boolean> {
  const { rows } = await sql`
    SELECT FROM signature_nonces WHERE key_id = ${keyId} AND expires_at > now() OFFSET ${atLeast - 1} LIMIT 1`.execute(
    db,
  );
  return rows.length > 0;
}

/** False when it was there already, whichever replica put it there. */
export async function insertNonce(
  db: Database,
  keyId: string,
  nonce: string,
  seconds: number,
): Promise<boolean> {
  const { numAffectedRows } = await sql`
    INSERT INTO signature_nonces (key_id, nonce_hash, expires_at)
    VALUES (${keyId}, ${hashOf(nonce)}, now() + ${seconds} * interval '1 second')
    ON CONFLICT DO NOTHING`.execute(db);
  return numAffectedRows === 1n;
}

export async function deleteExpiredNonces(db: Database): Promise<void> {
  await sql`DELETE FROM signature_nonces WHERE expires_at < now()`.execute(db);
}
