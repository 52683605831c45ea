import { sql } from 'kysely';
import type { Buyer } from '../../model/buyer.ts';
import type { Database } from '../../store/database.ts';

export interface ForcedArm {
  taskId: string;
  message: string | null;
}

const matching = ({ advertiser }: Buyer, tool: string): unknown =>
  sql`advertiser_id = ${advertiser.id} AND tool = ${tool}`;

export async function writeForcedArm(
  db: Database,
  { advertiser }: Buyer,
  tool: string,
  { taskId, message }: ForcedArm,
): Promise<void> {
  await sql`
    INSERT INTO forced_arms VALUES (${advertiser.id}, ${tool}, ${taskId}, ${message})
    ON CONFLICT (advertiser_id, tool) DO UPDATE SET task_id = excluded.task_id, message = excluded.message`.execute(
    db,
  );
}

export async function hasForcedArm(db: Database, buyer: Buyer, tool: string): Promise<boolean> {
  return (await sql`SELECT FROM forced_arms WHERE ${matching(buyer, tool)}`.execute(db)).rows.length > 0;
}

/** Each is used once. */
export async function takeForcedArm(
  db: Database,
  buyer: Buyer,
  tool: string,
): Promise<ForcedArm | undefined> {
  const { rows } =
    await sql<ForcedArm>`DELETE FROM forced_arms WHERE ${matching(buyer, tool)} RETURNING task_id AS "taskId", message`.execute(
      db,
    );
  return rows[0];
}
