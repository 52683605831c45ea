import type { Agent } from '../../agent.ts';
import { RetryLater } from '../../jobs/job.ts';
import type { Job, JobKind } from '../../jobs/job.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { withdrawApprovals } from '../../store/approvals.ts';
import { afterCommit, transaction } from '../../store/database.ts';
import type { Transaction } from '../../store/database.ts';
import { moveToFront, selectLane } from '../../store/jobs.ts';
import type { LaneJob } from '../../store/jobs.ts';
import { CHANGE_JOB, isStop, laneOf } from './change.ts';
import type { Change } from './change.ts';

const WATCH_MS = 500;

type Subject = Pick<MediaBuy, 'id' | 'advertiserId' | 'sandbox'>;

export const changeIn = ({ kind, payload }: Pick<LaneJob, 'kind' | 'payload'>): Change | undefined =>
  kind === CHANGE_JOB ? (payload as Change) : undefined;

function isStopJob(job: LaneJob): boolean {
  const change = changeIn(job);
  return change !== undefined && isStop(change);
}

/** What a person has just entered is recorded first, or a stop would not know of the lines that they added. */
const isJustHandedBack = (change: Change | undefined, attempts: number): boolean =>
  change?.handedBack !== undefined && attempts <= 1;

/** Has the hand-off that any of these jobs waits on asked for afresh when its turn comes, if it is still wanted then. */
export async function withdrawHandOffs(
  agent: Agent,
  tx: Transaction,
  buy: Subject,
  jobs: LaneJob[],
): Promise<void> {
  for (const job of jobs) {
    const change = changeIn(job);
    if (!change?.handedOff || change.handedBack || change.undo) continue;
    const subject = {
      kind: 'handOff',
      advertiserId: buy.advertiserId,
      sandbox: buy.sandbox,
      subjectId: buy.id,
    } as const;
    if ((await withdrawApprovals(tx, subject, [change.taskId])).length > 0)
      await agent.jobs.resume(tx, job.id, { handedOff: null });
  }
}

const HURRY_JOB = 'hurry-stop';

/**
 * Puts a stop at the head of its lane. A job that is running there gives way by itself, and this looks again in case
 * it did not. A hand-off that was written before the stop would start the ad again, so it is withdrawn.
 */
export async function overtake(
  agent: Agent,
  tx: Transaction,
  subject: Subject,
  taskId: string,
): Promise<void> {
  const buy = { id: subject.id, advertiserId: subject.advertiserId, sandbox: subject.sandbox };
  const isBusy = ([head]: LaneJob[]): boolean =>
    head?.state === 'running' ||
    (head?.state === 'due' && (isStopJob(head) || isJustHandedBack(changeIn(head), head.attempts)));
  // First without the lock, for which a running job's last transaction and this one would wait on each other.
  let lane = await selectLane(tx, laneOf(buy.id));
  if (lane.length > 1 && !isBusy(lane)) lane = await selectLane(tx, laneOf(buy.id), 'hold');
  const stop = lane.find((job) => changeIn(job)?.taskId === taskId);
  if (stop?.state !== 'due' || stop === lane[0]) return;
  if (isBusy(lane)) return agent.jobs.enqueue(tx, HURRY_JOB, { buy, taskId }, { delayMs: WATCH_MS });
  await withdrawHandOffs(
    agent,
    tx,
    buy,
    lane.filter((job) => !isStopJob(job)),
  );
  await moveToFront(tx, laneOf(buy.id), [stop.id]);
  afterCommit(tx, () => agent.jobs.wake());
}

export const hurryStop: JobKind<{ buy: Subject; taskId: string }> = {
  name: HURRY_JOB,
  concurrency: 4,
  run: (agent, job) =>
    transaction(agent.db, async (tx) => {
      await job.finish(tx);
      await overtake(agent, tx, job.payload.buy, job.payload.taskId);
    }),
};

/**
 * Does a job's work in a buy's lane, and breaks off when a stop is waiting. `own` is the job's change, if it has one.
 * `work` is given the lane's other changes, any of which may have reached the ad server in part.
 */
export async function givingWayToStops(
  agent: Agent,
  job: Job<{ buyId: string }>,
  own: Change | undefined,
  work: (signal: AbortSignal, others: Change[]) => Promise<void>,
): Promise<void> {
  const lane = laneOf(job.payload.buyId);
  const stopsIn = (jobs: LaneJob[], failing: boolean): string[] => {
    if (!failing && isJustHandedBack(own, job.attempt)) return [];
    const stops = jobs.filter((other) => other.id !== job.id && other.state === 'due' && isStopJob(other));
    // One stop gives way to another only while it fails, and only to a later one, so the two never take turns.
    const first =
      own && isStop(own) ? stops.filter((other) => failing && changeIn(other)!.askedAt > own.askedAt) : stops;
    return first.map(({ id }) => id);
  };
  const jobs = await selectLane(agent.db, lane);
  const interrupt = new AbortController();
  const interruptFor = (stops: string[]): void => {
    if (stops.length > 0) interrupt.abort(new Error('A pause or a cancel goes first.'));
  };
  interruptFor(stopsIn(jobs, false));
  const watch = setInterval(
    () =>
      void selectLane(agent.db, lane).then(
        (now) => interruptFor(stopsIn(now, false)),
        () => {},
      ),
    WATCH_MS,
  );
  try {
    interrupt.signal.throwIfAborted();
    const others = jobs.flatMap((other) => (other.id === job.id ? [] : (changeIn(other) ?? [])));
    await work(AbortSignal.any([job.signal, interrupt.signal]), others);
  } catch (error) {
    const gaveWay = await transaction(agent.db, async (tx) => {
      const now = await selectLane(tx, lane, 'hold');
      // Not after losing the lease: another replica may be at work.
      const stops = job.signal.aborted ? [] : stopsIn(now, true);
      await moveToFront(tx, lane, stops);
      return stops.length > 0;
    });
    throw gaveWay || interrupt.signal.aborted ? new RetryLater(0, error) : error;
  } finally {
    clearInterval(watch);
  }
}
