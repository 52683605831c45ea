import { sql } from 'kysely';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createLogger } from '../../telemetry/logger.ts';
import { createDatabase } from '../../test/support/database.ts';
import type { TestDatabase } from '../../test/support/database.ts';
import { DEFERRED, PREPARED } from './connection.ts';
import { openDatabase, POOL_SIZE, transaction } from './database.ts';
import type { Connections, Database } from './database.ts';

let database: TestDatabase;
let connections: Connections;
beforeAll(async () => {
  database = await createDatabase({ empty: true });
  await database.query('CREATE TABLE numbers (n int PRIMARY KEY)');
  connections = openDatabase(database.url, createLogger('silent'));
});
afterAll(async () => {
  await connections.pool.end();
  await database.drop();
});

const insert = (db: Database, n: number) =>
  sql`INSERT INTO numbers (n) VALUES (${n}) ${DEFERRED}`.execute(db);
const has = async (db: Database, n: number) =>
  (await sql`SELECT n FROM numbers WHERE n = ${n} ${PREPARED}`.execute(db)).rows.length > 0;

test('a query on the pool itself answers, and gives its connection back', async () => {
  for (let n = 0; n <= POOL_SIZE; n++)
    expect((await connections.pool.query('SELECT $1::int AS n', [n])).rows).toEqual([{ n }]);
});

test('a deferred write is seen by the next statement, and commits with the transaction', async () => {
  const { db } = connections;
  await transaction(db, async (tx) => {
    await insert(tx, 1);
    expect([await has(tx, 1), await has(db, 1)]).toEqual([true, false]);
    await insert(tx, 2);
  });
  await insert(db, 3);
  expect(await database.query('SELECT n FROM numbers WHERE n <= 3 ORDER BY n')).toEqual([
    { n: 1 },
    { n: 2 },
    { n: 3 },
  ]);
});

test('a deferred write that fails fails the commit, and one that is rolled back is gone', async () => {
  const { db } = connections;
  await expect(transaction(db, (tx) => insert(tx, 4).then(() => insert(tx, 4)))).rejects.toThrow(
    'duplicate key',
  );
  await expect(
    transaction(db, (tx) => insert(tx, 5).then(() => Promise.reject(new Error('Changed its mind.')))),
  ).rejects.toThrow('Changed its mind.');
  expect([await has(db, 4), await has(db, 5)]).toEqual([false, false]);
});

test('prepared statements outlive a migration that adds a column', async () => {
  await insert(connections.db, 6);
  await database.query('ALTER TABLE numbers ADD COLUMN added text');
  expect(await has(connections.db, 6)).toBe(true);
});

test('the rows of a deferred statement are there after the commit, each with its own', async () => {
  const { db } = connections;
  const adding = (tx: Database, n: number) =>
    sql`INSERT INTO numbers (n) VALUES (${n}) RETURNING n ${DEFERRED}`.execute(tx);
  // The first time prepares the statements, and the later ones batch them.
  for (const n of [10, 20, 30]) {
    const found = await transaction(db, async (tx) => {
      const first = await adding(tx, n);
      await insert(tx, n + 1);
      const { numAffectedRows } = await sql`UPDATE numbers SET n = n WHERE n >= ${n}`.execute(tx);
      return { first, numAffectedRows, last: await adding(tx, n + 2) };
    });
    expect(found).toMatchObject({
      first: { rows: [{ n }] },
      numAffectedRows: 2n,
      last: { rows: [{ n: n + 2 }] },
    });
  }
});

test('a batch that fails leaves its connection fit for use, and the statement that it skipped too', async () => {
  const { db } = connections;
  const count = (tx: Database) =>
    sql`SELECT count(*)::int AS n FROM numbers WHERE n = -1 ${PREPARED}`.execute(tx);
  await transaction(db, (tx) => insert(tx, -1));
  for (const read of [count, (tx: Database) => sql`SELECT 1`.execute(tx)])
    await expect(transaction(db, (tx) => insert(tx, -1).then(() => read(tx)))).rejects.toThrow(
      'duplicate key',
    );
  expect((await transaction(db, count)).rows).toEqual([{ n: 1 }]);
});

test('a deferred write whose value cannot be sent takes the rest of its transaction with it', async () => {
  const { db } = connections;
  const unsendable = { size: 1n } as never;
  await transaction(db, (tx) => insert(tx, -2));
  await expect(transaction(db, (tx) => insert(tx, -3).then(() => insert(tx, unsendable)))).rejects.toThrow(
    /BigInt|onnection/,
  );
  await transaction(db, (tx) => insert(tx, -4));
  expect([await has(db, -3), await has(db, -4)]).toEqual([false, true]);
});
