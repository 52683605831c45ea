import type { Agent } from '../../agent.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import type { WireError } from '../../model/errors.ts';
import { selectApprovals, withdrawApprovals } from '../../store/approvals.ts';
import type { Transaction } from '../../store/database.ts';
import { addToPayload, selectLane } from '../../store/jobs.ts';
import { CHANGE_JOB, isHousekeeping, isStop, laneOf } from '../buys/change.ts';
import type { Change } from '../buys/change.ts';
import { replaces } from '../buys/fields-asked.ts';
import { changeIn, withdrawHandOffs } from '../buys/overtake.ts';
import { moveTask } from '../tasks/lifecycle.ts';
import { fail } from './fail.ts';
import type { Subject } from './fail.ts';

export const replacedError = (): AdcpError =>
  new AdcpError('CONFLICT', 'This request was withdrawn, because a later one replaced it.', {
    recovery: 'correctable',
  });

/** Ends a change that waited for approval. What it had sent before that is taken back first. */
export async function turnDown(
  agent: Agent,
  tx: Transaction,
  subject: Omit<Subject, 'agent'>,
  error: WireError,
  status: 'failed' | 'rejected' | 'canceled',
): Promise<void> {
  const { change } = subject;
  if (!change.attempted) return fail({ ...subject, agent }, tx, error, status);
  await moveTask(agent, tx, change.taskId, { status: 'working' });
  await agent.jobs.enqueue(
    tx,
    CHANGE_JOB,
    { ...change, undo: { error, attempted: change.attempted } },
    { lane: laneOf(change.buyId) },
  );
}

const changesOf = ({ id, advertiserId, sandbox }: MediaBuy) =>
  ({ kind: 'change', subjectId: id, advertiserId, sandbox }) as const;

/** Nothing that waits for a person can be carried out on a buy that has finished. */
export async function withdrawAll(agent: Agent, tx: Transaction, buy: MediaBuy): Promise<void> {
  const error = new AdcpError(
    'INVALID_STATE',
    `The media buy became ${buy.status} while this change waited for approval.`,
  ).wire;
  for (const { payload } of await withdrawApprovals(tx, changesOf(buy)))
    await turnDown(agent, tx, { change: payload as Change, was: buy }, error, 'failed');
  await withdrawHandOffs(agent, tx, buy, await selectLane(tx, laneOf(buy.id)));
}

/** Withdraws the earlier requests that would undo this one if they were carried out after it. */
export async function withdrawReplaced(
  agent: Agent,
  tx: Transaction,
  { change, was }: Subject,
): Promise<void> {
  if (change.blank || isHousekeeping(change)) return;
  const isReplaced = (other: Change): boolean =>
    other.taskId !== change.taskId && other.askedAt <= change.askedAt && replaces(change.edit, other.edit);
  const waiting = await selectApprovals(tx, { ...changesOf(was), status: 'waiting' }, 1000);
  const taskIds = waiting
    .map(({ payload }) => payload as Change)
    .filter(isReplaced)
    .map(({ taskId }) => taskId);
  for (const { payload } of taskIds.length > 0 ? await withdrawApprovals(tx, changesOf(was), taskIds) : [])
    await turnDown(agent, tx, { change: payload as Change, was }, replacedError().wire, 'canceled');
  // Those that are behind it in the lane: approved meanwhile, or overtaken.
  for (const job of await selectLane(tx, laneOf(was.id))) {
    const other = changeIn(job);
    if (other && (other.approvedTotal || isStop(change)) && isReplaced(other))
      await addToPayload(tx, job.id, { replaced: true });
  }
}
