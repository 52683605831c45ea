import { randomInt } from 'node:crypto';
import { sql } from 'kysely';
import { DEFERRED, PREPARED } from './connection.ts';
import { json } from './database.ts';
import type { Database, Transaction } from './database.ts';

export interface LeasedJob {
  id: string;
  kind: string;
  lane: string | null;
  payload: unknown;
  attempts: number;
  lease: string;
  traceParent: string | null;
}

export interface NewJob {
  kind: string;
  payload: unknown;
  lane?: string;
  uniqueKey?: string;
  delayMs: number;
  traceParent?: string;
}

type Held = Pick<LeasedJob, 'id' | 'lease'>;

const inMs = (ms: number): unknown => sql`clock_timestamp() + ${ms} * interval '1 millisecond'`;

/** Does nothing when the job's unique key is taken. */
export async function insertJob(db: Database, job: NewJob): Promise<void> {
  // The lock makes ids commit in order within a lane. Without it, a job could start beside a later one.
  await sql`
    INSERT INTO jobs (kind, lane, unique_key, payload, run_at, trace_parent)
    SELECT ${job.kind}, ${job.lane}, ${job.uniqueKey}, ${json(job.payload)}, ${inMs(job.delayMs)}, ${job.traceParent}
    FROM pg_advisory_xact_lock(hashtextextended(${job.lane}, 0))
    ON CONFLICT (unique_key) DO NOTHING ${PREPARED}`.execute(db);
}

/** For the first job of a new lane. Its id is negative, which puts it ahead of all that follow without asking for one. */
export async function insertLeasedJob(
  db: Database,
  job: Omit<LeasedJob, 'id'>,
  leaseMs: number,
): Promise<LeasedJob> {
  const id = String(-randomInt(1, 2 ** 48));
  await sql`
    INSERT INTO jobs (id, kind, lane, payload, run_at, lease, attempts, trace_parent)
    VALUES (${id}, ${job.kind}, ${job.lane}, ${json(job.payload)}, ${inMs(leaseMs)}, ${job.lease}, ${job.attempts}, ${job.traceParent})
    ${DEFERRED}`.execute(db);
  return { ...job, id };
}

/** Leases due jobs that are first in their lanes, up to a number for each kind. */
export async function claimJobs(
  db: Database,
  room: Map<string, number>,
  leaseMs: number,
): Promise<LeasedJob[]> {
  const { rows } = await sql<LeasedJob>`
    WITH due AS MATERIALIZED (
      SELECT job.id FROM unnest(${[...room.keys()]}::text[], ${[...room.values()]}::int[]) AS room (kind, size),
      LATERAL (
        SELECT id FROM jobs
        WHERE kind = room.kind AND run_at <= now()
          AND NOT EXISTS (SELECT FROM jobs earlier WHERE earlier.lane = jobs.lane AND earlier.id < jobs.id)
        ORDER BY run_at LIMIT room.size FOR UPDATE SKIP LOCKED
      ) job
    )
    UPDATE jobs SET lease = gen_random_uuid(), attempts = attempts + 1, run_at = ${inMs(leaseMs)}
    WHERE id = ANY (ARRAY(SELECT id FROM due))
    RETURNING id, kind, lane, payload, attempts, lease, trace_parent AS "traceParent"`.execute(db);
  return rows;
}

/** Returns the leases that are still held. */
export async function renewLeases(db: Database, jobs: Held[], leaseMs: number): Promise<Set<string>> {
  const { rows } = await sql<{ lease: string }>`
    UPDATE jobs SET run_at = ${inMs(leaseMs)}
    WHERE id = ANY (${jobs.map(({ id }) => id)}::bigint[]) AND lease = ANY (${jobs.map(({ lease }) => lease)}::uuid[])
    RETURNING lease`.execute(db);
  return new Set(rows.map(({ lease }) => lease));
}

/** Fails its transaction when the lease is lost. Once that has committed, the function says whether jobs wait in the lane. */
export async function deleteJob(db: Database, { id, lease }: Held): Promise<() => boolean> {
  const { rows } = await sql<{ followed: boolean }>`
    WITH deleted AS (
      DELETE FROM jobs WHERE id = ${id} AND lease = ${lease}
      RETURNING EXISTS (SELECT FROM jobs later WHERE later.lane = jobs.lane AND later.id > jobs.id) AS followed
    )
    SELECT coalesce((SELECT followed FROM deleted), fail_with('The job was taken over.')) AS followed ${DEFERRED}`.execute(
    db,
  );
  return () => rows[0]?.followed === true;
}

export async function holdJob(tx: Transaction, { id, lease }: Held): Promise<boolean> {
  return (
    (await sql`SELECT FROM jobs WHERE id = ${id} AND lease = ${lease} FOR UPDATE`.execute(tx)).rows.length > 0
  );
}

export async function updateJobPayload(
  db: Database,
  { id, lease }: Held,
  payload: unknown,
): Promise<boolean> {
  const { numAffectedRows } =
    await sql`UPDATE jobs SET payload = ${json(payload)} WHERE id = ${id} AND lease = ${lease}`.execute(db);
  return numAffectedRows === 1n;
}

/** Gives a job back, to run again after a delay. With no delay it is parked until `resumeJob`. */
export async function releaseJob(
  db: Database,
  { id, lease }: Held,
  next: { delayMs?: number; afresh: boolean },
): Promise<boolean> {
  const { numAffectedRows } = await sql`
    UPDATE jobs SET lease = NULL, run_at = ${next.delayMs === undefined ? sql`'infinity'` : inMs(next.delayMs)},
      attempts = CASE WHEN ${next.afresh} THEN 0 ELSE attempts END,
      created_at = CASE WHEN ${next.afresh} THEN now() ELSE created_at END
    WHERE id = ${id} AND lease = ${lease}`.execute(db);
  return numAffectedRows === 1n;
}

export async function resumeJob(db: Database, id: string, additions: object): Promise<void> {
  await sql`
    UPDATE jobs SET run_at = now(), created_at = now(), payload = payload || ${json(additions)}
    WHERE id = ${id} AND run_at = 'infinity'`.execute(db);
}

export async function selectLanePayloads(db: Database, lane: string, kind: string): Promise<unknown[]> {
  const { rows } = await sql<{
    payload: unknown;
  }>`SELECT payload FROM jobs WHERE lane = ${lane} AND kind = ${kind}`.execute(db);
  return rows.map(({ payload }) => payload);
}

export interface LaneJob {
  id: string;
  kind: string;
  payload: unknown;
  attempts: number;
  /** `waiting` is for a retry or a person. */
  state: 'due' | 'running' | 'waiting';
}

/** In order. With `hold`, none of them can be claimed until the transaction ends. */
export async function selectLane(db: Database, lane: string, hold?: 'hold'): Promise<LaneJob[]> {
  const { rows } = await sql<LaneJob>`
    SELECT id, kind, payload, attempts,
      CASE WHEN run_at <= clock_timestamp() THEN 'due' WHEN lease IS NULL THEN 'waiting' ELSE 'running' END AS state
    FROM jobs WHERE lane = ${lane} ORDER BY id ${sql.raw(hold ? 'FOR UPDATE' : '')}`.execute(db);
  return rows;
}

/** Puts jobs ahead of the rest of their lane, in the order given. Whatever runs there must have stopped working. */
export async function moveToFront(tx: Transaction, lane: string, ids: string[]): Promise<void> {
  for (const id of ids.toReversed())
    await sql`
      UPDATE jobs SET id = (SELECT least(min(id), 0) FROM jobs WHERE lane = ${lane}) - ${randomInt(1, 2 ** 40)}
      WHERE id = ${id}`.execute(tx);
}

export async function addToPayload(db: Database, id: string, additions: object): Promise<void> {
  await sql`UPDATE jobs SET payload = payload || ${json(additions)} WHERE id = ${id}`.execute(db);
}

/** Jobs that are due or have been tried, leaving out those that wait behind a person. */
export async function countDueJobs(
  db: Database,
): Promise<{ kind: string; count: number; oldestSeconds: number }[]> {
  const { rows } = await sql<{ kind: string; count: number; oldestSeconds: number }>`
    SELECT kind, count(*)::int AS count,
      extract(epoch FROM now() - min(CASE WHEN attempts > 1 THEN created_at ELSE least(run_at, now()) END))::float AS "oldestSeconds"
    FROM jobs
    WHERE (run_at <= now() OR attempts > 0)
      AND NOT EXISTS (SELECT FROM jobs parked WHERE parked.lane = jobs.lane AND parked.run_at = 'infinity')
    GROUP BY kind`.execute(db);
  return rows;
}
