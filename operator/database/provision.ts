import pg from 'pg';
import type { DatabaseIdentity } from './identity.ts';
import { scramVerifier } from './scram.ts';

const { escapeIdentifier: name, escapeLiteral: literal } = pg;

export interface Passwords {
  owner: string;
  agent: string;
}

/** A database or role of our name exists, and is someone else's. */
export class NotOurs extends Error {}

async function roleExists(client: pg.Client, role: string, marker: string): Promise<boolean> {
  const { rows } = await client.query<{ comment: string | null }>(
    `SELECT shobj_description(oid, 'pg_authid') AS comment FROM pg_roles WHERE rolname = $1`,
    [role],
  );
  if (rows[0] && rows[0].comment !== marker)
    throw new NotOurs(`The role ${role} exists without the comment "${marker}".`);
  return rows.length > 0;
}

/** Throws unless whatever exists under this identity's names is ours. */
export async function databaseExists(client: pg.Client, identity: DatabaseIdentity): Promise<boolean> {
  const { database, ownerRole, agentRole, marker } = identity;
  for (const role of [ownerRole, agentRole]) await roleExists(client, role, marker);
  const { rows } = await client.query<{ comment: string | null; owner: string }>(
    `SELECT shobj_description(oid, 'pg_database') AS comment, pg_get_userbyid(datdba) AS owner
     FROM pg_database WHERE datname = $1`,
    [database],
  );
  const [found] = rows;
  // CREATE DATABASE cannot share a transaction with its comment. In between, the marked owner vouches for it.
  if (found && (found.comment === null ? found.owner !== ownerRole : found.comment !== marker))
    throw new NotOurs(`The database ${database} exists without the comment "${marker}".`);
  return found !== undefined;
}

export async function provisionRoles(
  client: pg.Client,
  identity: DatabaseIdentity,
  passwords: Passwords,
): Promise<void> {
  const roles = [
    [identity.ownerRole, passwords.owner],
    [identity.agentRole, passwords.agent],
  ] as const;
  for (const [role, password] of roles) {
    const login = `LOGIN PASSWORD ${literal(await scramVerifier(role, password))}`;
    // An administrator who is no superuser must be a member, to give the role a database and to end its sessions.
    const create = `CREATE ROLE ${name(role)} ${login};
      COMMENT ON ROLE ${name(role)} IS ${literal(identity.marker)};
      GRANT ${name(role)} TO CURRENT_USER`;
    await client.query(
      (await roleExists(client, role, identity.marker)) ? `ALTER ROLE ${name(role)} ${login}` : create,
    );
  }
}

export async function provisionDatabase(client: pg.Client, identity: DatabaseIdentity): Promise<void> {
  const database = name(identity.database);
  // Closed until PUBLIC, which includes every other tenant, has lost its right to connect.
  if (!(await databaseExists(client, identity)))
    await client.query(
      `CREATE DATABASE ${database} OWNER ${name(identity.ownerRole)} TEMPLATE template0 ENCODING 'UTF8' ALLOW_CONNECTIONS false`,
    );
  await client.query(`
    COMMENT ON DATABASE ${database} IS ${literal(identity.marker)};
    REVOKE ALL ON DATABASE ${database} FROM PUBLIC;
    GRANT CONNECT ON DATABASE ${database} TO ${name(identity.agentRole)};
    ALTER DATABASE ${database} ALLOW_CONNECTIONS true`);
}

export async function dropDatabase(client: pg.Client, identity: DatabaseIdentity): Promise<void> {
  if (await databaseExists(client, identity))
    await client.query(`DROP DATABASE ${name(identity.database)} WITH (FORCE)`);
  await client.query(`DROP ROLE IF EXISTS ${name(identity.agentRole)}, ${name(identity.ownerRole)}`);
}
