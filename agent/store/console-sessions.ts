import { sql } from 'kysely';
import type { Database } from './database.ts';

/** A person, by email, or the holder of an admin token. */
export interface SessionOwner {
  email?: string | null;
  adminTokenHash?: string | null;
  name: string;
}

export async function insertSession(
  db: Database,
  hash: string,
  owner: SessionOwner,
  lifetimeMs: number,
): Promise<void> {
  await sql`
    INSERT INTO console_sessions (hash, email, admin_token_hash, name, expires_at)
    VALUES (${hash}, ${owner.email}, ${owner.adminTokenHash}, ${owner.name},
      now() + ${lifetimeMs} * interval '1 millisecond')`.execute(db);
}

/** The sessions that have not expired, by hash. */
export async function selectSessions(db: Database, hashes: string[]): Promise<Map<string, SessionOwner>> {
  const { rows } = await sql<SessionOwner & { hash: string }>`
    SELECT hash, email, admin_token_hash AS "adminTokenHash", name FROM console_sessions
    WHERE hash = ANY (${hashes}) AND expires_at > now()`.execute(db);
  return new Map(rows.map(({ hash, ...owner }) => [hash, owner]));
}

export async function deleteSession(db: Database, hash: string): Promise<void> {
  await sql`DELETE FROM console_sessions WHERE hash = ${hash}`.execute(db);
}

export async function deleteSessionsOf(db: Database, email: string): Promise<void> {
  await sql`DELETE FROM console_sessions WHERE email = ${email}`.execute(db);
}

export async function deleteExpiredSessions(db: Database): Promise<void> {
  await sql`DELETE FROM console_sessions WHERE expires_at <= now()`.execute(db);
}
