import { Kysely, PostgresDialect, sql } from 'kysely';
import type { ColumnType, RawBuilder, Transaction as KyselyTransaction } from 'kysely';
import pg from 'pg';
import type { Logger } from '../../telemetry/logger.ts';
import { setUpConnection } from './connection.ts';

/** Each store module adds its own tables, by augmenting this interface. */
export interface Tables {}

/** The pool or a transaction. */
export type Database = Kysely<Tables>;
export type Transaction = KyselyTransaction<Tables>;

/** A jsonb column. Write it with `json()`. */
export type Json<T> = ColumnType<
  T,
  RawBuilder<unknown> | (null extends T ? null | undefined : never),
  RawBuilder<unknown> | null
>;

/** pg would send an array as a PostgreSQL array, so every JSON value is serialised here. */
export const json = (value: unknown): RawBuilder<unknown> =>
  sql`${value === undefined ? null : JSON.stringify(value)}::jsonb`;

export interface Connections {
  db: Database;
  pool: pg.Pool;
}

export const POOL_SIZE = 10;

export function openDatabase(url: string, log: Logger): Connections {
  const pool = new pg.Pool({
    connectionString: url,
    max: POOL_SIZE,
    // One stays open for probes and polls, which would otherwise reconnect.
    min: 1,
    connectionTimeoutMillis: 5000,
    // On the client, because a pooler refuses statement_timeout as a start-up parameter.
    query_timeout: 30_000,
    keepAlive: true,
    // In this mode a query that times out ends its connection, and does not leave it stuck in the pool.
    pipeline: true,
    // oxlint-disable-next-line typescript/no-misused-promises -- the pool awaits it, though its types do not say so
    onConnect: (client) => setUpConnection(client as pg.Client),
    application_name: 'avails-agent',
  });
  pool.on('error', (err) => log.warn({ err }, 'An idle database connection was lost.'));
  return { db: new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) }), pool };
}

const commitHooks = new WeakMap<Database, (() => void)[]>();

/** Inside `work`, use only `tx`: a query on the pool could wait for ever for a connection. */
export async function transaction<T>(db: Database, work: (tx: Transaction) => Promise<T>): Promise<T> {
  const hooks: (() => void)[] = [];
  const result = await db.transaction().execute((tx) => {
    commitHooks.set(tx, hooks);
    return work(tx);
  });
  for (const hook of hooks) hook();
  return result;
}

/** Runs `hook` once the transaction has committed, or now when `db` is not one. */
export function afterCommit(db: Database, hook: () => void): void {
  const hooks = commitHooks.get(db);
  if (hooks) hooks.push(hook);
  else hook();
}
