import { hash } from 'node:crypto';
import { sql } from 'kysely';
import type pg from 'pg';
import { inChildSpan } from '../../telemetry/tracing.ts';
import { sendBatch } from './batch.ts';
import type { Statement } from './batch.ts';

const PREPARED_MARK = '/* prepared */';
const DEFERRED_MARK = `/* deferred */ ${PREPARED_MARK}`;

/**
 * Ends a statement that runs so often that each connection should plan it once. It must name the columns that it
 * returns: a migration that added one to `*` would break the prepared statements of the pods still serving.
 */
export const PREPARED = sql.raw(PREPARED_MARK);

/**
 * Likewise, for a write that need not be waited for. In a transaction it travels with the next statement, which fails
 * if it does. Its `rows` are empty until then, and it has no count.
 */
export const DEFERRED = sql.raw(DEFERRED_MARK);

const names = new Map<string, string>();

function nameOf(text: string): string | undefined {
  if (text !== 'begin' && text !== 'commit' && !text.endsWith(PREPARED_MARK)) return undefined;
  if (!names.has(text)) names.set(text, hash('sha1', text));
  return names.get(text);
}

/** A pooler makes up the process id that it tells clients. Behind one, statements are neither prepared nor batched. */
async function isDirect(client: pg.Client): Promise<boolean> {
  const { rows } = await client.query<{ pid: number }>('SELECT pg_backend_pid() AS pid');
  return rows[0]?.pid === (client as { processID?: number }).processID;
}

type Run = (text: string, values?: unknown[]) => Promise<unknown>;

function sendTraced(client: pg.Client, earlier: Statement[], last: Statement): Promise<pg.QueryResult[]> {
  const text = earlier.reduceRight((rest, statement) => `${statement.text};\n${rest}`, last.text);
  return inChildSpan('sql', { 'db.system.name': 'postgresql', 'db.query.text': text }, () =>
    sendBatch(client, earlier, last),
  );
}

const oneByOne =
  (client: pg.Client): Run =>
  async (text, values) =>
    (await sendTraced(client, [], { text, values }))[0];

/** Holds `BEGIN` and deferred writes back for the next statement, which saves each a round trip. */
function batched(client: pg.Client): Run {
  const prepared = new Set<string>();
  let [held, inTransaction] = [[] as (Statement & { rows: unknown[] })[], false];

  async function send(earlier: Statement[], last: Statement): Promise<pg.QueryResult[]> {
    if (earlier.every(({ text }) => prepared.has(text))) return sendTraced(client, earlier, last);
    const results = [];
    for (const statement of [...earlier, last]) {
      results.push(...(await sendTraced(client, [], statement)));
      if (statement.name) prepared.add(statement.text);
    }
    return results;
  }

  return async (text, values) => {
    const statement = { text, values, name: nameOf(text), rows: [] };
    if (text === 'begin' || (inTransaction && text.endsWith(DEFERRED_MARK))) {
      inTransaction = true;
      held.push(statement);
      return { rows: statement.rows };
    }
    const earlier = held;
    held = [];
    if (text === 'commit' || text === 'rollback') inTransaction = false;
    if (text === 'rollback')
      return earlier[0]?.text === 'begin' ? { rows: [] } : (await send([], statement))[0];
    const results = await send(earlier, statement);
    earlier.forEach(({ rows }, index) => rows.push(...(results[index]?.rows ?? [])));
    return results.at(-1);
  };
}

/** Makes a new connection trace its statements, and where it can, prepare and batch them. */
export async function setUpConnection(client: pg.Client): Promise<void> {
  // A connection that breaks between two statements of a transaction emits an error that would end the process.
  client.on('error', () => {});
  const run = (await isDirect(client)) ? batched(client) : oneByOne(client);
  const query = client.query.bind(client) as (...args: unknown[]) => unknown;
  // pool.query passes a callback, and is never part of a transaction.
  const wrapped = (text: string | pg.Query, values?: unknown[], callback?: unknown): unknown =>
    typeof text === 'string' && !callback ? run(text, values) : query(text, values, callback);
  client.query = wrapped as typeof client.query;
}
