import pg from 'pg';

export interface Statement {
  text: string;
  values?: unknown[];
  /** Makes it a prepared statement. */
  name?: string;
}

type Callback = (error: Error | undefined, results: unknown) => void;

/** From the text and not from an object, which pg would copy at some cost. */
const queryOf = ({ text, values, name }: Statement, callback?: Callback): pg.Query =>
  Object.assign(new pg.Query(text, values, callback), { name });

/**
 * Sends statements in one packet and gets one reply, with a result for each. If one fails, the rest do not run.
 * The connection must already have prepared all but the last, because pg takes the whole reply as the last one's.
 */
export function sendBatch(
  client: pg.Client,
  earlier: Statement[],
  last: Statement,
): Promise<pg.QueryResult[]> {
  return new Promise((resolve, reject) => {
    const query = queryOf(last, (error, results) =>
      error ? reject(error) : resolve([results].flat() as pg.QueryResult[]),
    );
    if (earlier.length > 0) {
      const submitLast = query.submit.bind(query);
      // After an error PostgreSQL skips all up to a Sync, which a simple query would not send.
      Object.assign(query, { queryMode: 'extended' });
      query.submit = (connection) => {
        const withoutSync = Object.create(connection, { sync: { value: () => {} } }) as pg.Connection;
        // pg leaves out a statement whose values it cannot encode, and the others must not commit without it.
        const abandon: Callback = (error) => connection.stream.destroy(error);
        connection.stream.cork();
        for (const statement of earlier) queryOf(statement, abandon).submit(withoutSync);
        submitLast(connection);
        connection.stream.uncork();
      };
    }
    client.query(query);
  });
}
