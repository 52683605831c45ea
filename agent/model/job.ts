export interface EnqueueOptions {
  /** Jobs of one lane run one at a time, in order. */
  lane?: string;
  /** Dropped when a job with this key exists. */
  uniqueKey?: string;
  delayMs?: number;
  /** The lane is new, so this replica can start the job on commit without claiming it. */
  firstInLane?: boolean;
}

export interface JobQueue<Database> {
  enqueue(db: Database, kind: string, payload: unknown, options?: EnqueueOptions): Promise<void>;
  /** Looks for due jobs now. */
  wake(): void;
  /** Wakes a parked job, with more fields in its payload. */
  resume(db: Database, jobId: string, additions: object): Promise<void>;
}
