import { resolve } from 'node:path';
import { withClient } from '../../migrations/session.ts';
import { embeddedDatabases, givenDatabases } from '../dev/databases.ts';
import type { DevDatabases } from '../dev/databases.ts';

/** Two tenants in one database would see each other's buys, and nothing could part them again. */
async function assertFreeFor(url: string, tenantName: string): Promise<void> {
  await withClient(url, async (client) => {
    const has = async (table: string): Promise<boolean> =>
      (await client.query('SELECT WHERE to_regclass($1) IS NOT NULL', [table])).rowCount === 1;
    if (await has('alembic_version'))
      throw new Error("--database-url is a Prebid Sales Agent's database. Give the tenant's new one.");
    if (!(await has('audit_entries'))) return;
    const { rows } = await client.query<{ tenant: string }>(
      'SELECT tenant FROM audit_entries ORDER BY seq DESC LIMIT 1',
    );
    const owner = rows[0]?.tenant ?? tenantName;
    if (owner !== tenantName)
      throw new Error(`--database-url is the database of tenant ${owner}, not of ${tenantName}.`);
  });
}

export async function openTarget(
  { databaseUrl, dataDir }: { databaseUrl?: string; dataDir: string },
  tenantNames: string[],
): Promise<DevDatabases> {
  if (!databaseUrl) return embeddedDatabases(resolve(dataDir), tenantNames.length);
  for (const name of tenantNames) await assertFreeFor(databaseUrl, name);
  return givenDatabases(databaseUrl, 1);
}
