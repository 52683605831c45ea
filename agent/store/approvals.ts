import { sql } from 'kysely';
import type { Generated, Selectable } from 'kysely';
import type { Approval, ApprovalKind, ApprovalStatus } from '../model/approval.ts';
import { json } from './database.ts';
import type { Database, Json } from './database.ts';

interface ApprovalTable {
  id: string;
  kind: ApprovalKind;
  status: ApprovalStatus;
  advertiser_id: string;
  sandbox: boolean;
  subject_id: string;
  task_id: string | null;
  title: string;
  details: Json<Record<string, unknown>>;
  payload: Json<unknown>;
  decided_by: string | null;
  reason: string | null;
  created_at: Generated<Date>;
  decided_at: Date | null;
}

declare module './database.ts' {
  interface Tables {
    approvals: ApprovalTable;
  }
}

function toApproval(row: Selectable<ApprovalTable>): Approval {
  const { id, kind, status, sandbox, title, details } = row;
  return {
    id,
    kind,
    status,
    sandbox,
    title,
    details,
    advertiserId: row.advertiser_id,
    subjectId: row.subject_id,
    taskId: row.task_id ?? undefined,
    payload: row.payload ?? undefined,
    decidedBy: row.decided_by ?? undefined,
    reason: row.reason ?? undefined,
    createdAt: row.created_at.toISOString(),
    decidedAt: row.decided_at?.toISOString(),
  };
}

export type NewApproval = Pick<
  Approval,
  'kind' | 'advertiserId' | 'sandbox' | 'subjectId' | 'taskId' | 'title' | 'details' | 'payload'
>;

export async function insertApproval(db: Database, id: string, approval: NewApproval): Promise<void> {
  const { kind, sandbox, title } = approval;
  await db
    .insertInto('approvals')
    .values({
      id,
      kind,
      sandbox,
      title,
      status: 'waiting',
      advertiser_id: approval.advertiserId,
      subject_id: approval.subjectId,
      task_id: approval.taskId,
      details: json(approval.details),
      payload: json(approval.payload),
    })
    .execute();
}

export async function selectApproval(db: Database, id: string): Promise<Approval | undefined> {
  const row = await db.selectFrom('approvals').selectAll().where('id', '=', id).executeTakeFirst();
  return row && toApproval(row);
}

export interface ApprovalFilter {
  status?: ApprovalStatus;
  kind?: ApprovalKind;
  subjectId?: string;
  /** The last id of the previous page. */
  before?: string;
}

/** Newest first. */
export async function selectApprovals(
  db: Database,
  { status, kind, subjectId, before }: ApprovalFilter,
  limit: number,
): Promise<Approval[]> {
  let query = db.selectFrom('approvals').selectAll().orderBy('id', 'desc').limit(limit);
  if (status) query = query.where('status', '=', status);
  if (kind) query = query.where('kind', '=', kind);
  if (subjectId) query = query.where('subject_id', '=', subjectId);
  if (before) query = query.where('id', '<', before);
  return (await query.execute()).map(toApproval);
}

/** Of two callers at once, one gets the approval and the other gets nothing. */
export async function closeApproval(
  db: Database,
  id: string,
  outcome: { status: ApprovalStatus; by: string; reason?: string },
): Promise<Approval | undefined> {
  const row = await db
    .updateTable('approvals')
    .set({ status: outcome.status, decided_by: outcome.by, reason: outcome.reason, decided_at: sql`now()` })
    .where('id', '=', id)
    .where('status', '=', 'waiting')
    .returningAll()
    .executeTakeFirst();
  return row && toApproval(row);
}

/** Closes what waits on a subject that has changed or gone, and returns it. */
export async function withdrawApprovals(
  db: Database,
  subject: Pick<Approval, 'kind' | 'advertiserId' | 'sandbox' | 'subjectId'>,
  ofTasks?: string[],
): Promise<Approval[]> {
  const rows = await db
    .updateTable('approvals')
    .set({ status: 'withdrawn', decided_at: sql`now()` })
    .where((where) =>
      where.and({
        status: 'waiting',
        kind: subject.kind,
        advertiser_id: subject.advertiserId,
        sandbox: subject.sandbox,
        subject_id: subject.subjectId,
      }),
    )
    .$if(ofTasks !== undefined, (query) => query.where(sql<boolean>`task_id = ANY (${ofTasks})`))
    .returningAll()
    .execute();
  return rows.map(toApproval);
}

export function countWaitingApprovals(
  db: Database,
): Promise<{ kind: ApprovalKind; count: number; oldestSeconds: number }[]> {
  return db
    .selectFrom('approvals')
    .select([
      'kind',
      sql<number>`count(*)::int`.as('count'),
      sql<number>`extract(epoch FROM now() - min(created_at))::float`.as('oldestSeconds'),
    ])
    .where('status', '=', 'waiting')
    .groupBy('kind')
    .execute();
}
