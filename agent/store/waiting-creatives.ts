import { sql } from 'kysely';
import type { Principal } from '../model/audit.ts';
import type { Creative } from '../model/creative.ts';
import { DEFERRED } from './connection.ts';
import { json } from './database.ts';
import type { Database, Transaction } from './database.ts';

export interface WaitingCreatives {
  creatives: Creative[];
  principal: Principal;
  sentAt: Date;
}

export async function insertWaitingCreatives(
  tx: Transaction,
  taskId: string,
  creatives: Creative[],
  principal: Principal,
): Promise<void> {
  await sql`
    INSERT INTO waiting_creatives (task_id, creatives, principal)
    VALUES (${taskId}, ${json(creatives)}, ${json(principal)}) ${DEFERRED}`.execute(tx);
}

export async function selectWaitingCreatives(
  db: Database,
  taskId: string,
): Promise<WaitingCreatives | undefined> {
  const { rows } = await sql<WaitingCreatives>`
    SELECT creatives, principal, created_at AS "sentAt" FROM waiting_creatives WHERE task_id = ${taskId}`.execute(
    db,
  );
  return rows[0];
}

/** Of two callers at once, one gets them. */
export async function takeWaitingCreatives(
  tx: Transaction,
  taskId: string,
): Promise<WaitingCreatives | undefined> {
  const { rows } = await sql<WaitingCreatives>`
    DELETE FROM waiting_creatives WHERE task_id = ${taskId} RETURNING creatives, principal, created_at AS "sentAt"`.execute(
    tx,
  );
  return rows[0];
}

/** The tasks that have finished and left their creatives waiting. */
export async function selectLeftCreatives(
  db: Database,
  limit: number,
): Promise<{ taskId: string; succeeded: boolean }[]> {
  const { rows } = await sql<{ taskId: string; succeeded: boolean }>`
    SELECT task_id AS "taskId", coalesce(status = 'completed', false) AS succeeded
    FROM waiting_creatives LEFT JOIN tasks ON id = task_id
    WHERE coalesce(status NOT IN ('submitted', 'working'), true) LIMIT ${limit}`.execute(db);
  return rows;
}
