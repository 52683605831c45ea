import type { Agent } from '../../agent.ts';
import type { Principal } from '../../model/audit.ts';
import { AdcpError } from '../../model/errors.ts';
import type { Task } from '../../model/task.ts';
import { transaction } from '../../store/database.ts';
import { assertReachable } from '../buys/ad-buy.ts';
import { newChange } from '../buys/change.ts';
import { applyEdit } from '../buys/edit.ts';
import type { Edit } from '../buys/edit.ts';
import { currentBuy } from '../buys/ends.ts';
import { buyNotFound } from '../buys/find.ts';
import { queueChange } from '../buys/queue.ts';
import { awaitTask } from '../tasks/lifecycle.ts';

/** Makes an edit through the booking path. Throws when it is refused; the task is still open when the ad server is slow. */
export async function editAsSeller(
  agent: Agent,
  principal: Principal,
  buyId: string,
  edit: Edit,
): Promise<Task> {
  const buy = await currentBuy(agent, buyId);
  if (!buy) throw buyNotFound(buyId, 'media_buy_id');
  const change = newChange({ buyId, edit, by: 'seller', principal });
  applyEdit(buy, edit, 'seller', change.at);
  assertReachable(agent, buy);
  const task = await awaitTask(
    agent,
    await transaction(agent.db, (tx) => queueChange(agent, tx, buy, change)),
  );
  if (task.error) throw AdcpError.fromWire(task.error);
  return task;
}

export function changeAsSeller(
  agent: Agent,
  principal: Principal,
  buyId: string,
  { paused, canceled, reason }: { paused?: boolean; canceled?: boolean; reason?: string },
): Promise<Task> {
  return editAsSeller(
    agent,
    principal,
    buyId,
    canceled ? { cancel: { reason } } : { paused, heldBySeller: paused },
  );
}
