import { createHash } from 'node:crypto';
import { join } from 'node:path';
import pg from 'pg';
import { migrateUp } from '../../migrations/runner.ts';
import { withClient } from '../../migrations/session.ts';
import { codeOf } from '../errors.ts';
import { startPostgres } from './embedded-postgres.ts';
import { keepSecret } from './keyring.ts';

export interface DevDatabases {
  /** Creates and migrates a tenant's database, and returns the URL for its agent. */
  prepare(tenantKey: string): Promise<string>;
  stop(this: void): Promise<void>;
}

const AGENT_ROLE = 'avails_agent';
const ALREADY_EXISTS = ['42P04', '42710', '23505'];

async function createIfAbsent(url: string, statement: string): Promise<void> {
  await withClient(url, (client) => client.query(statement)).catch((error: unknown) => {
    if (!ALREADY_EXISTS.includes(codeOf(error) ?? '')) throw error;
  });
}

/** The hash keeps a-b/c and a/b-c apart, and long names too. */
async function databaseBeside(serverUrl: string, tenantKey: string): Promise<URL> {
  const url = new URL(serverUrl);
  const hash = createHash('sha256').update(`${url.pathname}/${tenantKey}`).digest('hex').slice(0, 10);
  const name = `avails_${tenantKey.replace(/\W/g, '_').slice(0, 40)}_${hash}`;
  await createIfAbsent(serverUrl, `CREATE DATABASE ${name}`);
  return Object.assign(url, { pathname: `/${name}` });
}

/** As in a cluster, the agents get a role that cannot change the schema. */
export async function embeddedDatabases(dataDir: string, tenantCount: number): Promise<DevDatabases> {
  const password = keepSecret(dataDir, 'postgres');
  const { url, stop } = await startPostgres({
    directory: join(dataDir, 'postgres'),
    password,
    settings: { max_connections: String(85 + 15 * tenantCount) },
  });
  const prepare = async (tenantKey: string): Promise<string> => {
    await createIfAbsent(url, `CREATE ROLE ${AGENT_ROLE} LOGIN PASSWORD ${pg.escapeLiteral(password)}`);
    const database = await databaseBeside(url, tenantKey);
    await migrateUp(database.href, { agentRole: AGENT_ROLE });
    return Object.assign(database, { username: AGENT_ROLE }).href;
  };
  return { prepare, stop };
}

/** A lone tenant uses the database itself. Several each get one of their own on its server. */
export function givenDatabases(url: string, tenantCount: number): DevDatabases {
  const prepare = async (tenantKey: string): Promise<string> => {
    if (tenantCount === 1) return migrateUp(url).then(() => url);
    const { href, pathname } = await databaseBeside(url, tenantKey);
    console.error(`Tenant ${tenantKey} uses the database ${pathname.slice(1)}.`);
    await migrateUp(href);
    return href;
  };
  return { prepare, stop: async () => {} };
}
