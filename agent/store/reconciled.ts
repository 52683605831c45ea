import { sql } from 'kysely';
import type { Generated } from 'kysely';
import { claimOf } from '../model/traceable-ids.ts';
import type { Database, Transaction } from './database.ts';

export interface Reconciled {
  /** A buy's id, or for a package `BUY/PACKAGE`. */
  id: string;
  outcome: 'adopted' | 'stopped';
}

declare module './database.ts' {
  interface Tables {
    reconciled: Reconciled & { claim: string; created_at: Generated<Date> };
  }
}

/** A buy, or with `packageId` one of its packages. */
export interface Traced {
  buyId: string;
  packageId?: string;
}

const claimOn = ({ buyId, packageId }: Traced): string =>
  packageId ? `${buyId}/${claimOf(packageId)}` : claimOf(buyId);

export const reconciledId = ({ buyId, packageId }: Traced): string =>
  packageId ? `${buyId}/${packageId}` : buyId;

export async function saveReconciled(
  tx: Transaction,
  subject: Traced,
  outcome: Reconciled['outcome'],
): Promise<void> {
  await tx
    .insertInto('reconciled')
    .values({ id: reconciledId(subject), claim: claimOn(subject), outcome })
    .onConflict((conflict) => conflict.column('id').doUpdateSet({ outcome }))
    .execute();
}

/** What staff did with all that the same idempotency key made. Adoptions come first. */
export function selectReconciled(db: Database, subject: Traced): Promise<Reconciled[]> {
  return db
    .selectFrom('reconciled')
    .select(['id', 'outcome'])
    .where('claim', '=', claimOn(subject))
    .orderBy('outcome')
    .orderBy('id')
    .execute();
}

/** Whether an earlier task on this buy, with this task's key, failed. Being refused as a retry does not count. */
export async function keyHasFailedOn(db: Database, buyId: string, taskId: string): Promise<boolean> {
  const { rows } = await sql`
    SELECT FROM tasks asking JOIN tasks earlier USING (advertiser_id)
    WHERE asking.id = ${taskId} AND earlier.media_buy_id = ${buyId} AND earlier.status IN ('failed', 'rejected')
      AND earlier.origin ->> 'idempotencyKey' = asking.origin ->> 'idempotencyKey'
      AND earlier.error ->> 'code' NOT LIKE 'IDEMPOTENCY%'
    LIMIT 1`.execute(db);
  return rows.length > 0;
}

/** Points what a new buy's request has stored at the id that the buy turns out to have. */
export async function renameNewBuy(tx: Transaction, taskId: string, from: string, to: string): Promise<void> {
  await tx.updateTable('tasks').set({ media_buy_id: to }).where('id', '=', taskId).execute();
  await tx.updateTable('proposals').set({ media_buy_id: to }).where('media_buy_id', '=', from).execute();
}

/** The advertiser whose request for this new buy waits for approval. */
export async function selectWaitingBooker(db: Database, buyId: string): Promise<string | undefined> {
  const row = await db
    .selectFrom('approvals')
    .select('advertiser_id')
    .where((where) => where.and({ status: 'waiting', kind: 'mediaBuy', subject_id: buyId }))
    .executeTakeFirst();
  return row?.advertiser_id;
}
