import { expect, inject, test } from 'vitest';
import { createLogger } from '../../telemetry/logger.ts';
import { openDatabase, POOL_SIZE } from './database.ts';

test('a query on the pool itself answers, and gives its connection back', async () => {
  const { pool } = openDatabase(inject('postgresUrl'), createLogger('silent'));
  for (let n = 0; n <= POOL_SIZE; n++)
    expect((await pool.query('SELECT $1::int AS n', [n])).rows).toEqual([{ n }]);
  await pool.end();
});
