import { sql } from 'kysely';
import type { Database, Transaction } from './database.ts';

/** Once the final report has gone, nothing schedules another. */
export async function scheduleReport(db: Database, mediaBuyId: string, dueAt: Date): Promise<void> {
  await sql`
    INSERT INTO report_schedules AS held (media_buy_id, due_at) VALUES (${mediaBuyId}, ${dueAt})
    ON CONFLICT (media_buy_id) DO UPDATE SET due_at = excluded.due_at WHERE held.due_at IS NOT NULL`.execute(
    db,
  );
}

export async function selectIdsDueAReport(db: Database, limit: number): Promise<string[]> {
  const { rows } = await sql<{ id: string }>`
    SELECT media_buy_id AS id FROM report_schedules WHERE due_at <= ${new Date()} ORDER BY due_at DESC LIMIT ${limit}`.execute(
    db,
  );
  return rows.map(({ id }) => id);
}

/** Takes the report that is due and returns its number, or nothing when none is. With no `next`, it is the last. */
export async function takeDueReport(
  tx: Transaction,
  mediaBuyId: string,
  next: Date | undefined,
): Promise<number | undefined> {
  const { rows } = await sql<{ sent: number }>`
    UPDATE report_schedules SET sent = sent + 1, due_at = ${next}
    WHERE media_buy_id = ${mediaBuyId} AND due_at <= ${new Date()} RETURNING sent`.execute(tx);
  return rows[0]?.sent;
}
