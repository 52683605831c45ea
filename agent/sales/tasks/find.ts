import type { Agent } from '../../agent.ts';
import { AdcpError } from '../../errors.ts';
import { chosenId } from '../../ids.ts';
import { selectTask } from '../../store/tasks.ts';
import type { Buyer } from '../buyer.ts';
import { owns, reportForeign } from '../ownership.ts';
import type { Task } from './task.ts';

/** A task by the id that the buyer was given. Someone else's looks exactly like a missing one. */
export async function findTask(agent: Agent, buyer: Buyer, id: string): Promise<Task> {
  const task =
    (await selectTask(agent.db, chosenId(buyer.advertiser.id, id))) ?? (await selectTask(agent.db, id));
  if (task && owns(buyer, task)) return task;
  if (task) reportForeign(agent, buyer, 'task', task);
  throw new AdcpError('REFERENCE_NOT_FOUND', `There is no task ${id}.`, { field: 'task_id' });
}
