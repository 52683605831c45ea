import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { continueTrace, currentTraceParent } from '../../telemetry/tracing.ts';
import type { Agent } from '../agent.ts';
import type { EnqueueOptions, JobQueue } from '../model/job.ts';
import { afterCommit } from '../store/database.ts';
import type { Database } from '../store/database.ts';
import { claimJobs, insertJob, insertLeasedJob, renewLeases, resumeJob } from '../store/jobs.ts';
import type { LeasedJob } from '../store/jobs.ts';
import { attempt } from './attempt.ts';
import { LeaseLost } from './job.ts';
import type { JobKind } from './job.ts';

interface Running {
  job: LeasedJob;
  abort: AbortController;
  /** On this replica's clock. Past it, another replica may hold the job. */
  leasedUntil: number;
  done: Promise<void>;
}

/** Runs jobs from the table that all replicas share. Its own jobs start at once; others' are polled for. */
export class Worker implements JobQueue<Database> {
  private readonly kinds: Map<string, JobKind>;
  private readonly running = new Set<Running>();
  private readonly timers: NodeJS.Timeout[] = [];
  /** Kinds that had no room, or filled it, at the last claim. */
  private readonly backlog = new Set<string>();
  private agent!: Agent;
  private claiming?: Promise<void>;
  private claimAgain = false;
  private scheduled = false;
  private stopped = false;

  constructor(kinds: JobKind[]) {
    this.kinds = new Map(kinds.map((kind) => [kind.name, kind]));
  }

  start(agent: Agent): void {
    this.agent = agent;
    const { pollMs, leaseMs } = agent.timing;
    this.timers.push(
      setInterval(() => this.wake(), pollMs),
      setInterval(() => void this.renew(), leaseMs / 4),
    );
    this.wake();
  }

  /** Lets running jobs finish for a while, and then gives them back for another replica. */
  async stop(graceMs: number): Promise<void> {
    this.stopped = true;
    await this.claiming;
    const idle = Promise.all([...this.running].map(({ done }) => done));
    await Promise.race([idle, sleep(graceMs, undefined, { ref: false })]);
    for (const { abort } of this.running) abort.abort(new Error('The replica is shutting down.'));
    await Promise.race([idle, sleep(2000, undefined, { ref: false })]);
    for (const timer of this.timers) clearInterval(timer);
  }

  async enqueue(db: Database, kind: string, payload: unknown, options: EnqueueOptions = {}): Promise<void> {
    const { lane, uniqueKey, delayMs = 0, firstInLane } = options;
    const job = { kind, payload, lane, uniqueKey, delayMs, traceParent: currentTraceParent() };
    if (!firstInLane || this.stopped || this.roomFor(kind) === 0) {
      await insertJob(db, job);
      return afterCommit(db, () => this.wakeIn(delayMs));
    }
    const leasedAt = performance.now();
    const first = {
      kind,
      payload,
      lane: lane ?? null,
      lease: randomUUID(),
      attempts: 1,
      traceParent: job.traceParent ?? null,
    };
    const leased = await insertLeasedJob(db, first, this.agent.timing.leaseMs);
    afterCommit(db, () => this.run(leased, leasedAt));
  }

  async resume(db: Database, jobId: string, additions: object): Promise<void> {
    await resumeJob(db, jobId, additions);
    afterCommit(db, () => this.wake());
  }

  private roomFor(name: string): number {
    let busy = 0;
    for (const { job } of this.running) if (job.kind === name) busy += 1;
    return Math.max(0, (this.kinds.get(name)?.concurrency ?? 1) - busy);
  }

  private wakeIn(delayMs: number): void {
    if (delayMs === 0) this.wake();
    else if (delayMs < this.agent.timing.pollMs) setTimeout(() => this.wake(), delayMs + 1).unref();
  }

  wake(): void {
    if (this.stopped) return;
    this.claimAgain = this.claiming !== undefined;
    this.claiming ??= continueTrace(undefined, () => this.claim())
      .catch((err: unknown) => this.agent.log.warn({ err }, 'Could not look for jobs.'))
      .finally(() => {
        this.claiming = undefined;
        if (this.claimAgain) this.wake();
      });
  }

  private async claim(): Promise<void> {
    if (!this.scheduled) await this.scheduleRecurring();
    const room = new Map([...this.kinds.keys()].map((name) => [name, this.roomFor(name)]));
    const leasedAt = performance.now();
    const jobs = await claimJobs(this.agent.db, room, this.agent.timing.leaseMs);
    for (const [name, size] of room) {
      const full = jobs.filter(({ kind }) => kind === name).length === size;
      if (full && !this.kinds.get(name)?.everySeconds) this.backlog.add(name);
      else this.backlog.delete(name);
    }
    for (const job of jobs) this.run(job, leasedAt);
  }

  private async scheduleRecurring(): Promise<void> {
    for (const kind of this.kinds.values()) {
      if (kind.everySeconds?.(this.agent) === undefined) continue;
      await insertJob(this.agent.db, { kind: kind.name, payload: {}, uniqueKey: kind.name, delayMs: 0 });
    }
    this.scheduled = true;
  }

  private run(job: LeasedJob, leasedAt: number): void {
    const kind = this.kinds.get(job.kind);
    if (!kind) return;
    const abort = new AbortController();
    const done = attempt(this.agent, kind, job, abort.signal).then((moreInMs) => {
      this.running.delete(running);
      if (this.backlog.has(job.kind)) this.wake();
      if (moreInMs !== undefined) this.wakeIn(moreInMs);
    });
    const running: Running = { job, abort, done, leasedUntil: leasedAt + this.agent.timing.leaseMs };
    this.running.add(running);
  }

  private async renew(): Promise<void> {
    const [jobs, now, { leaseMs }] = [[...this.running], performance.now(), this.agent.timing];
    if (jobs.length === 0) return;
    // Stop before the lease can run out, so that two replicas never call the ad server for one buy.
    for (const { abort, leasedUntil } of jobs)
      if (now + leaseMs / 3 > leasedUntil) abort.abort(new LeaseLost('The lease could not be renewed.'));
    const held = await renewLeases(
      this.agent.db,
      jobs.map(({ job }) => job),
      leaseMs,
    ).catch(() => undefined);
    if (!held) return;
    for (const running of jobs) {
      if (held.has(running.job.lease)) running.leasedUntil = now + leaseMs;
      else running.abort.abort(new LeaseLost('The job was taken over.'));
    }
  }
}
