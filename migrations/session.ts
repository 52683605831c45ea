import pg from 'pg';

/** "avails" in ASCII. */
const LOCK_KEY = 0x617661696c73;

export async function withClient<T>(url: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  if (!/^postgres(ql)?:\/\//.test(url.trim()))
    throw new Error('The database URL must begin with postgres:// or postgresql://.');
  const client = new pg.Client({
    connectionString: url.trim(),
    connectionTimeoutMillis: 15_000,
    application_name: 'avails-cli',
  });
  // The statement in flight, or the next one, reports a lost connection.
  client.on('error', () => {});
  await client.connect().catch((cause: NodeJS.ErrnoException) => {
    const reason = cause.message || cause.code;
    throw new Error(`Cannot connect to PostgreSQL at ${client.host}:${client.port}: ${reason}`, { cause });
  });
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}

/**
 * One transaction, which waits for any other runner's. The lock belongs to the transaction and not to the
 * session, so it holds behind a pooler too. A failure closes the connection, which rolls everything back.
 */
export function exclusively<T>(url: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  return withClient(url, async (client) => {
    await client.query(`BEGIN ISOLATION LEVEL READ COMMITTED;
      SET LOCAL statement_timeout = 0; SET LOCAL lock_timeout = 0;
      SELECT pg_advisory_xact_lock(${LOCK_KEY})`);
    // While a migration queues for a table, so does every agent's query on it. Better to fail and be retried.
    await client.query(`SET LOCAL lock_timeout = '10s'`);
    const result = await work(client);
    await client.query('COMMIT');
    return result;
  });
}
