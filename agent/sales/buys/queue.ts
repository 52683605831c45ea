import type { Agent } from '../../agent.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { TaskOrigin } from '../../model/task.ts';
import type { Transaction } from '../../store/database.ts';
import { insertTask } from '../../store/tasks.ts';
import { CHANGE_JOB, isStop, laneOf } from './change.ts';
import type { Change } from './change.ts';
import { overtake } from './overtake.ts';

/** Commits the intent, as a task and its job. Nothing reaches the ad server before this has. */
export async function queueChange(
  agent: Agent,
  tx: Transaction,
  buy: MediaBuy,
  change: Change,
  origin: TaskOrigin = {},
): Promise<string> {
  const { advertiserId, accountId, sandbox } = buy;
  const type = change.blank ? 'create_media_buy' : 'update_media_buy';
  await insertTask(tx, {
    id: change.taskId,
    advertiserId,
    accountId,
    sandbox,
    type,
    status: 'working',
    announced: false,
    mediaBuyId: buy.id,
    origin,
  });
  await agent.jobs.enqueue(tx, CHANGE_JOB, change, {
    lane: laneOf(buy.id),
    firstInLane: change.blank !== undefined,
  });
  if (isStop(change)) await overtake(agent, tx, buy, change.taskId);
  return change.taskId;
}
