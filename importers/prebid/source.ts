import type pg from 'pg';
import { withClient } from '../../migrations/session.ts';
import { explainIssues } from './report.ts';
import type { Report } from './report.ts';
import { TABLES } from './rows.ts';
import type { Row, Table } from './rows.ts';

const BATCH = 500;

const keyOf = (table: Table): string => Object.keys(TABLES[table].shape)[0] ?? '';

async function assertColumns(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ name: string }>(
    `SELECT relname || '.' || attname AS name FROM pg_attribute JOIN pg_class ON attrelid = pg_class.oid
     WHERE relname = ANY ($1) AND pg_table_is_visible(pg_class.oid) AND NOT attisdropped`,
    [Object.keys(TABLES)],
  );
  const present = new Set(rows.map(({ name }) => name));
  if (!present.has('tenants.tenant_id'))
    throw new Error("--from is not a Prebid Sales Agent's database: it has no table tenants.");
  const missing = Object.entries(TABLES)
    .flatMap(([table, { shape }]) => Object.keys(shape).map((column) => `${table}.${column}`))
    .filter((name) => !present.has(name));
  if (missing.length > 0)
    throw new Error(
      `The database lacks ${missing.join(', ')}. Upgrade the Prebid Sales Agent to 2.0.0 first.`,
    );
}

/** Runs `work` on one snapshot of the database, in a transaction that cannot write. */
export function withSnapshot<T>(url: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  return withClient(url, async (client) => {
    await client.query(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
      SET LOCAL TIME ZONE 'UTC'; SET LOCAL idle_in_transaction_session_timeout = 0`);
    await assertColumns(client);
    return work(client);
  });
}

const select = (table: Table): string => `SELECT json_strip_nulls(to_json(t)) AS row FROM ${table} t`;

export async function listTenants(client: pg.Client): Promise<Row<'tenants'>[]> {
  const { rows } = await client.query<{ row: unknown }>(`${select('tenants')} ORDER BY subdomain`);
  return rows.map(({ row }) => TABLES.tenants.parse(row));
}

/** One tenant's rows. A row that cannot be read goes into the report. */
export class Source {
  readonly #client: pg.Client;
  readonly #tenantId: string;
  readonly #report: Report;
  readonly #unreadable = new Set<string>();

  constructor(client: pg.Client, tenantId: string, report: Report) {
    this.#client = client;
    this.#tenantId = tenantId;
    this.#report = report;
  }

  async #query<T extends Table>(table: T, text: string, values?: unknown[]): Promise<[Row<T>[], number]> {
    const { rows } = await this.#client.query<{ row: Record<string, unknown> }>(text, values);
    const parsed = rows.flatMap(({ row }) => {
      const { data, error } = TABLES[table].safeParse(row);
      if (!error) return [data as Row<T>];
      const subject = `${table} row of ${String(row[keyOf(table)])}`;
      this.#unreadable.add(subject);
      this.#report.leave(subject, explainIssues(error.issues));
      return [];
    });
    return [parsed, rows.length];
  }

  hasUnreadable(table: Table, key: string): boolean {
    return this.#unreadable.has(`${table} row of ${key}`);
  }

  /** With `among`, only the rows whose first column has one of those values. */
  async all<T extends Table>(table: T, among?: string[]): Promise<Row<T>[]> {
    // Packages alone have no tenant of their own.
    const ofTenant = table === 'media_packages' ? '$1::text IS NOT NULL' : 'tenant_id = $1';
    const where = among ? `${ofTenant} AND ${keyOf(table)} = ANY ($2)` : ofTenant;
    const text = `${select(table)} WHERE ${where} ORDER BY ${keyOf(table)}, to_json(t)::text`;
    return (await this.#query(table, text, among ? [this.#tenantId, among] : [this.#tenantId]))[0];
  }

  /**
   * The calls of update_media_buy that succeeded on these buys, oldest first.
   * Prebid never carries out one that it held for approval, even when its task is marked completed.
   */
  async updatesOf(buyIds: string[]): Promise<Row<'workflow_steps'>[]> {
    const text = `${select('workflow_steps')} WHERE tool_name = 'update_media_buy' AND status = 'completed'
      AND coalesce(comments::text, '') NOT LIKE '%requires manual approval%'
      AND request_data->>'media_buy_id' = ANY ($1) ORDER BY created_at, step_id`;
    return (await this.#query('workflow_steps', text, [buyIds]))[0];
  }

  /** Of these idempotency keys, those whose every call of create_media_buy failed. */
  async refusedAmong(keys: string[]): Promise<Set<string | undefined>> {
    const { rows } = await this.#client.query<{ key: string }>(
      `SELECT request_data->>'idempotency_key' AS key FROM workflow_steps
       WHERE tool_name = 'create_media_buy' AND request_data->>'idempotency_key' = ANY ($1)
       GROUP BY 1 HAVING bool_and(status = 'failed')`,
      [keys],
    );
    return new Set(rows.map(({ key }) => key));
  }

  /** For the tables that may be too large for memory. Shows how far it is. */
  async *batches<T extends Table>(table: T): AsyncGenerator<Row<T>[]> {
    const where = 'WHERE tenant_id = $1';
    const { rows } = await this.#client.query<{ total: number }>(
      `SELECT count(*)::int AS total FROM ${table} ${where}`,
      [this.#tenantId],
    );
    const total = rows[0]?.total ?? 0;
    await this.#client.query(
      `DECLARE batch NO SCROLL CURSOR FOR ${select(table)} ${where} ORDER BY ${keyOf(table)}`,
      [this.#tenantId],
    );
    for (let done = 0; done < total;) {
      const [batch, fetched] = await this.#query(table, `FETCH ${BATCH} FROM batch`);
      yield batch;
      this.#report.progress(table, (done += fetched), total);
    }
    await this.#client.query('CLOSE batch');
  }
}
