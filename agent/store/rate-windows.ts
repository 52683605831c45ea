import { sql } from 'kysely';
import type { Database } from './database.ts';

/** Adds to a second's count, and returns what all replicas had taken before. */
export async function takeFromWindow(
  db: Database,
  name: string,
  second: number,
  amount: number,
): Promise<number> {
  // A replica whose clock is a little behind counts in the newer second. One far off starts afresh.
  const current = sql`rate_windows.second - excluded.second BETWEEN 0 AND 2`;
  const { rows } = await sql<{ taken: number }>`
    INSERT INTO rate_windows (name, second, taken) VALUES (${name}, ${second}, ${amount})
    ON CONFLICT (name) DO UPDATE SET
      second = CASE WHEN ${current} THEN rate_windows.second ELSE excluded.second END,
      taken = CASE WHEN ${current} THEN rate_windows.taken ELSE 0 END + excluded.taken
    RETURNING taken`.execute(db);
  return rows[0]!.taken - amount;
}
