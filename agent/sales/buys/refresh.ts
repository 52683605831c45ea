import type { Agent } from '../../agent.ts';
import { SYSTEM } from '../../model/audit.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { CreativeOwner } from '../../model/creative.ts';
import type { Transaction } from '../../store/database.ts';
import { lockCreativeUse, selectBuysUsing } from '../../store/media-buys.ts';
import { newChange } from './change.ts';
import { queueChange } from './queue.ts';

/** Has a buy look at the library again, and serve exactly what is approved now. */
export function queueRefresh(agent: Agent, tx: Transaction, buy: MediaBuy): Promise<string> {
  return queueChange(
    agent,
    tx,
    buy,
    newChange({ buyId: buy.id, edit: {}, by: 'seller', principal: SYSTEM, refreshCreatives: true }),
  );
}

export const REFRESH_LATER_JOB = 'refresh-creatives';

/** Waits outside the buy's lane, so that it holds up nothing. */
export function queueRefreshLater(agent: Agent, tx: Transaction, { id: buyId }: MediaBuy): Promise<void> {
  return agent.jobs.enqueue(
    tx,
    REFRESH_LATER_JOB,
    { buyId },
    { delayMs: agent.timing.retryMs * 300, uniqueKey: `${REFRESH_LATER_JOB}:${buyId}` },
  );
}

/** Call it in the transaction that adds creatives, or changes their content or status. Returns the tasks' ids. */
export async function refreshBuysOf(
  agent: Agent,
  tx: Transaction,
  owner: CreativeOwner,
  creativeIds: string[],
): Promise<string[]> {
  if (creativeIds.length === 0) return [];
  await lockCreativeUse(tx, owner, 'library');
  const taskIds: string[] = [];
  for (const buy of await selectBuysUsing(tx, owner, creativeIds))
    taskIds.push(await queueRefresh(agent, tx, buy));
  return taskIds;
}
