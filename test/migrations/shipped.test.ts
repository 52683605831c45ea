import { randomBytes } from 'node:crypto';
import { expect, inject, onTestFinished, test } from 'vitest';
import { describeSchema, findDrift } from '../../migrations/drift.ts';
import { readMigrations } from '../../migrations/files.ts';
import { migrateDown, migrateUp } from '../../migrations/runner.ts';
import { withClient } from '../../migrations/session.ts';
import { startTestAgent, tokenOf } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { runBuyerFlow } from '../support/buyer-flow.ts';
import { createDatabase } from '../support/database.ts';
import type { TestDatabase } from '../support/database.ts';
import { query } from '../support/sql.ts';

const migrations = readMigrations();
const schemaOf = ({ url }: TestDatabase) => withClient(url, describeSchema);

async function rowsOf(database: TestDatabase) {
  const tables = await database.query(
    `SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename <> 'schema_migrations'`,
  );
  const counts = tables.map(({ tablename }) => `'${tablename}', (SELECT count(*) FROM ${tablename})`);
  const parts = [`'{}'::jsonb`, ...counts.map((pair) => `jsonb_build_object(${pair})`)];
  return (await database.query(`SELECT ${parts.join(' || ')} AS counts`))[0].counts;
}

test('[migrate.round-trip] base, head, base, head', async () => {
  await using database = await createDatabase({ empty: true });
  await migrateUp(database.url);
  const head = await schemaOf(database);
  await migrateDown(database.url, { target: 'base' });
  expect(await schemaOf(database)).toEqual(new Map());
  await migrateUp(database.url);
  expect(await schemaOf(database)).toEqual(head);
  expect(await findDrift(database.url, migrations)).toEqual([]);
});

test("[migrate.step-with-data] each step goes down and up again over a buyer's data", async () => {
  await using agent = await startTestAgent();
  await runBuyerFlow(agent.url, tokenOf('acme'));
  await agent.stop();
  const { database } = agent;
  for (const { version } of migrations.toReversed()) {
    const [schema, rows] = [await schemaOf(database), await rowsOf(database)];
    await migrateDown(database.url);
    const kept = await rowsOf(database);
    expect(rows, `rows lost by reverting ${version}`).toMatchObject(kept);
    await migrateUp(database.url, { target: '+1' });
    expect(await schemaOf(database), version).toEqual(schema);
    expect(await rowsOf(database), version).toMatchObject(kept);
    await migrateDown(database.url);
  }
});

test("[migrate.agent-role] the agent's role does the main job, and can change neither schema nor trail", async () => {
  const role = `agent-${randomBytes(6).toString('hex')}`;
  await query(inject('postgresUrl'), `CREATE ROLE "${role}" LOGIN PASSWORD 'test'`);
  onTestFinished(() => query(inject('postgresUrl'), `DROP ROLE "${role}"`).then(() => {}));
  await using database = await createDatabase();
  await migrateUp(database.url, { agentRole: role });
  const url = Object.assign(new URL(database.url), { username: role, password: 'test' }).href;
  await using agent = await startTestAgent({ database: { ...database, url } });
  await runBuyerFlow(agent.url, tokenOf('acme'));
  expect(await audited(agent, 'media_buy.created')).toHaveLength(1);

  const trail = Object.keys(await rowsOf(database)).filter((table) => table.startsWith('audit_'));
  expect(trail).not.toEqual([]);
  for (const statement of [
    'CREATE TABLE mine ()',
    'ALTER TABLE jobs ADD mine text',
    'TRUNCATE jobs',
    'DELETE FROM schema_migrations',
    ...trail.map((table) => `DELETE FROM ${table}`),
  ])
    await expect(query(url, statement), statement).rejects.toMatchObject({ code: '42501' });
});
