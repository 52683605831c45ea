import { randomBytes } from 'node:crypto';
import { inject } from 'vitest';
import { query, withDatabase } from './sql.ts';

/** A database of its own for a test: migrated, unless `empty`. */
export async function createDatabase({ empty = false } = {}) {
  const [server, name] = [inject('postgresUrl'), `test_${randomBytes(6).toString('hex')}`];
  await query(server, `CREATE DATABASE ${name} TEMPLATE ${empty ? 'template0' : inject('templateDatabase')}`);
  const url = withDatabase(server, name);
  const drop = async () => {
    await query(server, `DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
  };
  return {
    name,
    url,
    drop,
    query: (text: string, values?: unknown[]) => query(url, text, values),
    [Symbol.asyncDispose]: drop,
  };
}

export type TestDatabase = Awaited<ReturnType<typeof createDatabase>>;
