import { sql } from 'kysely';
import type { RawBuilder } from 'kysely';
import { DEFERRED, PREPARED } from './connection.ts';
import type { Database, Transaction } from './database.ts';

export interface KeyScope {
  advertiserId: string;
  /** Empty when the request names no account. */
  accountId: string;
  key: string;
}

export interface StoredKey {
  requestHash: string;
  answer: Record<string, unknown> | null;
  taskId: string | null;
  expired: boolean;
}

const matching = ({ advertiserId, accountId, key }: KeyScope): unknown =>
  sql`advertiser_id = ${advertiserId} AND account_id = ${accountId} AND key = ${key}`;

export async function selectKey(db: Database, scope: KeyScope): Promise<StoredKey | undefined> {
  const { rows } = await sql<StoredKey>`
    SELECT request_hash AS "requestHash", answer, task_id AS "taskId", expired
    FROM idempotency_keys WHERE ${matching(scope)} ${PREPARED}`.execute(db);
  return rows[0];
}

export interface KeyOutcome {
  answer?: unknown;
  taskId?: string;
}

function inserting(
  scope: KeyScope,
  requestHash: string,
  { answer, taskId }: KeyOutcome,
): RawBuilder<unknown> {
  return sql`
    INSERT INTO idempotency_keys AS held (advertiser_id, account_id, key, request_hash, answer, task_id)
    VALUES (${scope.advertiserId}, ${scope.accountId}, ${scope.key}, ${requestHash}, ${JSON.stringify(answer)}::json, ${taskId})`;
}

/**
 * Takes the key, or fills in one that the same request took and left unanswered. False when it is another's.
 * A transaction that is taking the same key makes this wait for its outcome.
 */
export async function takeKey(
  db: Database,
  scope: KeyScope,
  requestHash: string,
  outcome: KeyOutcome,
): Promise<boolean> {
  const { numAffectedRows } = await sql`
    ${inserting(scope, requestHash, outcome)}
    ON CONFLICT (advertiser_id, account_id, key) DO UPDATE SET answer = excluded.answer, task_id = excluded.task_id
    WHERE held.request_hash = excluded.request_hash AND held.answer IS NULL AND held.task_id IS NULL AND NOT held.expired ${PREPARED}`.execute(
    db,
  );
  return numAffectedRows === 1n;
}

/** Takes a key that is thought to be new, with no round trip of its own. If it is not, the commit fails with `isKeyTaken`. */
export async function takeNewKey(
  tx: Transaction,
  scope: KeyScope,
  requestHash: string,
  outcome: KeyOutcome,
): Promise<void> {
  await sql`${inserting(scope, requestHash, outcome)} ${DEFERRED}`.execute(tx);
}

export const isKeyTaken = (error: unknown): boolean =>
  (error as { constraint?: string } | undefined)?.constraint === 'idempotency_keys_pkey';

/** Frees a key whose request failed: one with no answer, held by this task or by none. */
export async function freeKey(db: Database, scope: KeyScope, taskId?: string): Promise<void> {
  await sql`
    DELETE FROM idempotency_keys
    WHERE ${matching(scope)} AND answer IS NULL AND NOT expired AND task_id IS NOT DISTINCT FROM ${taskId}`.execute(
    db,
  );
}

/** Empties keys, but keeps them so that a late retry is refused and not booked again. Returns how many. */
export async function expireKeys(db: Database, before: Date, limit: number): Promise<number> {
  const { numAffectedRows } = await sql`
    UPDATE idempotency_keys SET expired = true, answer = NULL, task_id = NULL
    WHERE ctid = ANY (ARRAY(SELECT ctid FROM idempotency_keys WHERE NOT expired AND created_at < ${before} LIMIT ${limit}))`.execute(
    db,
  );
  return Number(numAffectedRows);
}

export async function deleteExpiredKeys(db: Database, before: Date, limit: number): Promise<number> {
  const { numAffectedRows } = await sql`
    DELETE FROM idempotency_keys
    WHERE ctid = ANY (ARRAY(SELECT ctid FROM idempotency_keys WHERE expired AND created_at < ${before} LIMIT ${limit}))`.execute(
    db,
  );
  return Number(numAffectedRows);
}
