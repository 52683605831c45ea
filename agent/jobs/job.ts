import type { Agent } from '../agent.ts';
import type { Database, Transaction } from '../store/database.ts';

/** One attempt at a job. When another replica has taken the job over, each method fails, or fails its transaction. */
export interface Job<Payload> {
  id: string;
  payload: Payload;
  /** From 1. An attempt cut short by a crash counts. */
  attempt: number;
  signal: AbortSignal;
  /** Ends the job in the transaction that holds its outcome. Without it, the job ends when `run` returns. */
  finish(tx: Transaction): Promise<void>;
  /** Fails the transaction unless the job is still this replica's. */
  hold(tx: Transaction): Promise<void>;
  /** Records progress for later attempts. */
  save(db: Database, payload: Payload): Promise<void>;
  /** Holds the job, and its lane, until `JobQueue.resume`. */
  park(tx: Transaction): Promise<void>;
}

/** A `run` that throws is tried again, with backoff and without end. To give up, look at `attempt`. */
export interface JobKind<Payload = unknown> {
  name: string;
  /** How many run at once on one replica. Default: 1. */
  concurrency?: number;
  /** Makes it recurring, once across all replicas. Returning nothing turns it off for this tenant. */
  everySeconds?(agent: Agent): number | undefined;
  run(agent: Agent, job: Job<Payload>): Promise<void>;
}

export class LeaseLost extends Error {
  override readonly name = 'LeaseLost';
}

/** Thrown by a job to choose when it is tried again. */
export class RetryLater extends Error {
  override readonly name = 'RetryLater';
  readonly delayMs: number;

  constructor(delayMs: number, cause: unknown) {
    super('The job will be tried again.', { cause });
    this.delayMs = delayMs;
  }
}

const LONGEST_BACKOFF_MS = 300_000;

/** Jittered, so that jobs which failed together do not return together. */
export function backoffMs(firstMs: number, attempt: number): number {
  return Math.round(Math.min(firstMs * 2 ** (attempt - 1), LONGEST_BACKOFF_MS) * (0.75 + Math.random() / 2));
}
