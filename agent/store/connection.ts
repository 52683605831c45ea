import { hash } from 'node:crypto';
import { sql } from 'kysely';
import type pg from 'pg';
import { inChildSpan } from '../../telemetry/tracing.ts';

const PREPARED_MARK = '/* prepared */';
const DEFERRED_MARK = `/* deferred */ ${PREPARED_MARK}`;

/**
 * Ends a statement that runs so often that each connection should plan it once. It must name the columns that it
 * returns: a migration that added one to `*` would break the prepared statements of the pods still serving.
 */
export const PREPARED = sql.raw(PREPARED_MARK);

/** Likewise, for a write whose result nobody reads. In a transaction it travels with the next statement, which fails if it does. */
export const DEFERRED = sql.raw(DEFERRED_MARK);

interface Statement {
  text: string;
  values?: unknown[];
}

const NO_RESULT = { command: '', rowCount: 0, rows: [] };
const names = new Map<string, string>();

function nameOf(text: string): string | undefined {
  if (!text.endsWith(PREPARED_MARK)) return undefined;
  if (!names.has(text)) names.set(text, hash('sha1', text));
  return names.get(text);
}

/** A pooler makes up the process id that it tells clients. Behind one, statements are neither prepared nor pipelined. */
async function isDirect(client: pg.Client): Promise<boolean> {
  const { rows } = await client.query<{ pid: number }>('SELECT pg_backend_pid() AS pid');
  return rows[0]?.pid === (client as { processID?: number }).processID;
}

/** Sends `BEGIN` and deferred writes in one packet with the next statement, which saves each a round trip. */
function pipelined(
  client: pg.Client,
  send: (statement: Statement) => Promise<unknown>,
): (statement: Statement) => Promise<unknown> {
  let [held, inTransaction] = [[] as Statement[], false];
  return async (statement) => {
    const { text } = statement;
    if (text === 'begin' || (inTransaction && text.endsWith(DEFERRED_MARK))) {
      inTransaction = true;
      held.push(statement);
      return NO_RESULT;
    }
    if (text === 'commit' || text === 'rollback') inTransaction = false;
    const batch = [...held, statement];
    held = [];
    const { stream } = client.connection;
    stream.cork();
    const results = batch.map(send);
    stream.uncork();
    // Rolling back must not fail on a write that it is taking back.
    return text === 'rollback'
      ? Promise.allSettled(results).then(() => results.at(-1))
      : (await Promise.all(results)).at(-1);
  };
}

/** Makes a new connection trace its statements, and where it can, prepare and pipeline them. */
export async function setUpConnection(client: pg.Client): Promise<void> {
  // A connection that breaks between two statements of a transaction emits an error that would end the process.
  client.on('error', () => {});
  const direct = await isDirect(client);
  const query = client.query.bind(client) as (...args: unknown[]) => Promise<unknown>;
  const send = ({ text, values }: Statement): Promise<unknown> =>
    inChildSpan('sql', { 'db.system.name': 'postgresql', 'db.query.text': text }, () =>
      query({ text, values, name: direct ? nameOf(text) : undefined }),
    );
  const run = direct ? pipelined(client, send) : send;
  // pool.query passes a callback, and is never part of a transaction.
  const wrapped = (text: string, values?: unknown[], callback?: unknown): unknown =>
    callback ? query(text, values, callback) : run({ text, values });
  client.query = wrapped as typeof client.query;
}
