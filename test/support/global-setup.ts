import { randomBytes } from 'node:crypto';
import { chmod, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { startPostgres } from '../../cli/dev/embedded-postgres.ts';
import { migrateUp } from '../../migrations/runner.ts';
import { query, withDatabase } from './sql.ts';

declare module 'vitest' {
  interface ProvidedContext {
    postgresUrl: string;
    templateDatabase: string;
  }
}

async function ownServer() {
  const folder = await mkdtemp(join(tmpdir(), 'avails-test-'));
  await chmod(folder, 0o755);
  const settings = { fsync: 'off', max_connections: '400' };
  const { url, stop } = await startPostgres({ directory: join(folder, 'data'), password: 'test', settings });
  return { url, stop: () => stop().then(() => rm(folder, { recursive: true, force: true })) };
}

/** One PostgreSQL for the run, with a migrated template that tests clone. AVAILS_TEST_POSTGRES names a running one. */
export default async function setup(project: TestProject) {
  const running = process.env.AVAILS_TEST_POSTGRES;
  const server = running ? { url: running, stop: async () => {} } : await ownServer();
  const template = `template_${randomBytes(6).toString('hex')}`;
  await query(server.url, `CREATE DATABASE ${template}`);
  await migrateUp(withDatabase(server.url, template));
  project.provide('postgresUrl', server.url);
  project.provide('templateDatabase', template);
  return async () => {
    await query(server.url, `DROP DATABASE ${template} WITH (FORCE)`);
    await server.stop();
  };
}
