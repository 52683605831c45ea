import { sql } from 'kysely';
import type { Generated, Selectable } from 'kysely';
import type { WireError } from '../model/errors.ts';
import type { Task, TaskOrigin, TaskStatus } from '../model/task.ts';
import { DEFERRED, PREPARED } from './connection.ts';
import { json } from './database.ts';
import type { Database, Json, Transaction } from './database.ts';

interface TaskTable {
  id: string;
  advertiser_id: string;
  account_id: string | null;
  sandbox: boolean;
  type: string;
  status: TaskStatus;
  announced: boolean;
  media_buy_id: string | null;
  origin: Json<TaskOrigin>;
  result: Json<Record<string, unknown> | null>;
  error: Json<WireError | null>;
  created_at: Generated<Date>;
  updated_at: Generated<Date>;
}

declare module './database.ts' {
  interface Tables {
    tasks: TaskTable;
  }
}

const OPEN: TaskStatus[] = ['submitted', 'working'];

const WITHOUT_OUTCOME = sql.raw(
  'id, advertiser_id, account_id, sandbox, type, status, announced, media_buy_id, origin, created_at, updated_at',
);
const ANNOUNCED = 'The task has been announced.';

function toTask(row: Selectable<TaskTable>): Task {
  return {
    id: row.id,
    advertiserId: row.advertiser_id,
    accountId: row.account_id ?? undefined,
    sandbox: row.sandbox,
    type: row.type,
    status: row.status,
    announced: row.announced,
    mediaBuyId: row.media_buy_id ?? undefined,
    origin: row.origin,
    result: row.result ?? undefined,
    error: row.error ?? undefined,
    createdAt: row.created_at.toISOString(),
    updatedAt: row.updated_at.toISOString(),
  };
}

export type NewTask = Omit<Task, 'result' | 'error' | 'createdAt' | 'updatedAt'>;

export async function insertTask(db: Database, task: NewTask): Promise<void> {
  await sql`
    INSERT INTO tasks (id, advertiser_id, account_id, sandbox, type, status, announced, media_buy_id, origin)
    VALUES (${task.id}, ${task.advertiserId}, ${task.accountId}, ${task.sandbox}, ${task.type}, ${task.status},
      ${task.announced}, ${task.mediaBuyId}, ${json(task.origin)}) ${DEFERRED}`.execute(db);
}

export async function selectTask(db: Database, id: string): Promise<Task | undefined> {
  const row = await db.selectFrom('tasks').selectAll().where('id', '=', id).executeTakeFirst();
  return row && toTask(row);
}

export type TaskChange = Partial<Pick<Task, 'status' | 'announced' | 'result' | 'error' | 'origin'>>;

/** Changes a task unless it has finished, and returns it if it did. */
export async function updateOpenTask(
  db: Database,
  id: string,
  { status, announced, result, error, origin }: TaskChange,
): Promise<Task | undefined> {
  const given = (value: object | undefined): string | undefined => value && JSON.stringify(value);
  // An open task has no result, so the one given here need not be read back.
  const { rows } = await sql<Selectable<TaskTable>>`
    UPDATE tasks SET status = coalesce(${status}, status), announced = coalesce(${announced}, announced), result = ${given(result)}::jsonb,
      error = ${given(error)}::jsonb, origin = coalesce(${given(origin)}::jsonb, origin), updated_at = now()
    WHERE id = ${id} AND status IN ('submitted', 'working')
    RETURNING ${WITHOUT_OUTCOME} ${PREPARED}`.execute(db);
  return rows[0] && { ...toTask(rows[0]), result, error };
}

/**
 * Completes an open task with no round trip of its own, and after the commit the function gives it.
 * If the task has been announced, the transaction fails with `wasAnnounced`.
 */
export async function completeUnannouncedTask(
  tx: Transaction,
  id: string,
  result: Task['result'],
): Promise<() => Task | undefined> {
  const { rows } = await sql<Selectable<TaskTable>>`
    UPDATE tasks SET status = 'completed', result = ${json(result)}, updated_at = now(),
      announced = CASE WHEN announced THEN fail_with(${ANNOUNCED}) ELSE false END
    WHERE id = ${id} AND status IN ('submitted', 'working')
    RETURNING ${WITHOUT_OUTCOME} ${DEFERRED}`.execute(tx);
  return () => rows[0] && { ...toTask(rows[0]), result };
}

export const wasAnnounced = (error: unknown): boolean =>
  error instanceof Error && error.message === ANNOUNCED;

export interface TaskFilter {
  advertiserId: string;
  accountId?: string;
  ids?: string[];
  types?: string[];
  statuses?: string[];
  createdAfter?: string;
  createdBefore?: string;
  updatedAfter?: string;
  updatedBefore?: string;
  hasWebhook?: boolean;
  contextContains?: string;
}

export interface TaskOrder {
  field: 'created_at' | 'updated_at' | 'status' | 'type';
  direction: 'asc' | 'desc';
}

/** A page of the tasks that an advertiser was told of, and how many match in all. */
export async function selectTasks(
  db: Database,
  filter: TaskFilter,
  order: TaskOrder,
  page: { offset: number; limit: number },
): Promise<{ tasks: Task[]; total: number }> {
  let query = db
    .selectFrom('tasks')
    .where('advertiser_id', '=', filter.advertiserId)
    .where(sql<boolean>`announced`);
  if (filter.accountId) query = query.where('account_id', '=', filter.accountId);
  if (filter.ids) query = query.where(sql<boolean>`id = ANY (${filter.ids})`);
  if (filter.types) query = query.where(sql<boolean>`type = ANY (${filter.types})`);
  if (filter.statuses) query = query.where(sql<boolean>`status = ANY (${filter.statuses})`);
  if (filter.createdAfter) query = query.where('created_at', '>', new Date(filter.createdAfter));
  if (filter.createdBefore) query = query.where('created_at', '<', new Date(filter.createdBefore));
  if (filter.updatedAfter) query = query.where('updated_at', '>', new Date(filter.updatedAfter));
  if (filter.updatedBefore) query = query.where('updated_at', '<', new Date(filter.updatedBefore));
  if (filter.hasWebhook !== undefined)
    query = query.where(sql<boolean>`(origin ? 'webhook') = ${filter.hasWebhook}`);
  if (filter.contextContains)
    query = query.where(
      sql<boolean>`strpos(concat(media_buy_id, origin -> 'context'), ${filter.contextContains}) > 0`,
    );
  const sorted = order.field === 'created_at' ? query : query.orderBy(order.field, order.direction);
  const [rows, { total }] = await Promise.all([
    sorted.selectAll().orderBy('id', order.direction).offset(page.offset).limit(page.limit).execute(),
    query.select(sql<number>`count(*)::int`.as('total')).executeTakeFirstOrThrow(),
  ]);
  return { tasks: rows.map(toTask), total };
}

/** A task that was never announced is kept only for replays of its call. Returns how many went. */
export async function deleteUnannouncedTasks(db: Database, before: Date, limit: number): Promise<number> {
  const { numAffectedRows } = await sql`
    DELETE FROM tasks WHERE id IN (
      SELECT id FROM tasks WHERE NOT announced AND created_at < ${before} AND status <> ALL (${OPEN}) LIMIT ${limit})`.execute(
    db,
  );
  return Number(numAffectedRows);
}

/** Makes room for a sandbox caller that chooses the same task id again. */
export async function deleteSandboxTask(db: Database, id: string): Promise<void> {
  await db.deleteFrom('tasks').where('id', '=', id).where('sandbox', '=', true).execute();
}
