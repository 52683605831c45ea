import pg from 'pg';
import { expect } from 'vitest';
import { bundledUrl, until } from './chart.ts';
import { MIGRATION_LOCK } from './images.ts';
import type { TestTenant } from './tenants.ts';

/** Holds a tenant's migration to the `next` image in mid-run, until disposed of. */
export async function holdMigration(tenant: TestTenant) {
  const client = new pg.Client(await bundledUrl({ database: (await tenant.status()).database }));
  await client.connect();
  await client.query('SELECT pg_advisory_lock($1)', [MIGRATION_LOCK]);
  const waiters = `SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'`;
  return {
    reached: () => until(async () => expect((await client.query(waiters)).rowCount).toBe(1)),
    [Symbol.asyncDispose]: () => client.end(),
  };
}
