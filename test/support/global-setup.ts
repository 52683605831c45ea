import { randomBytes } from 'node:crypto';
import type { TestProject } from 'vitest/node';
import { migrateUp } from '../../migrations/runner.ts';
import { testPostgres } from './postgres.ts';
import { query, withDatabase } from './sql.ts';

declare module 'vitest' {
  interface ProvidedContext {
    postgresUrl: string;
    templateDatabase: string;
  }
}

/** One PostgreSQL for the run, with a migrated template that tests clone. */
export default async function setup(project: TestProject) {
  const server = await testPostgres();
  const template = `template_${randomBytes(6).toString('hex')}`;
  await query(server.url, `CREATE DATABASE ${template}`);
  await migrateUp(withDatabase(server.url, template));
  project.provide('postgresUrl', server.url);
  project.provide('templateDatabase', template);
  return async () => {
    await query(server.url, `DROP DATABASE ${template} WITH (FORCE)`);
    await server[Symbol.asyncDispose]();
  };
}
