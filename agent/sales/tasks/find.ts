import type { Agent } from '../../agent.ts';
import type { Buyer } from '../../model/buyer.ts';
import { AdcpError } from '../../model/errors.ts';
import { chosenId } from '../../model/ids.ts';
import type { Task } from '../../model/task.ts';
import { selectTask } from '../../store/tasks.ts';
import { owns, reportForeign } from '../accounts/ownership.ts';

/** A task by the id that the buyer was given. Someone else's looks exactly like a missing one. */
export async function findTask(agent: Agent, buyer: Buyer, id: string): Promise<Task> {
  const task =
    (await selectTask(agent.db, chosenId(buyer.advertiser.id, id))) ?? (await selectTask(agent.db, id));
  if (task && owns(buyer, task)) return task;
  if (task) reportForeign(agent, buyer, 'task', task);
  throw new AdcpError('REFERENCE_NOT_FOUND', `There is no task ${id}.`, { field: 'task_id' });
}
