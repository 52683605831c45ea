import type { Agent } from '../../agent.ts';
import { principalOf } from '../../model/audit.ts';
import { budgetTrend } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { Buyer } from '../../model/buyer.ts';
import type { Creative } from '../../model/creative.ts';
import { publicId } from '../../model/ids.ts';
import type { TaskOrigin } from '../../model/task.ts';
import type { Transaction } from '../../store/database.ts';
import { insertWaitingCreatives } from '../../store/waiting-creatives.ts';
import { checkGovernance } from '../accounts/governance.ts';
import { assertCanSpend } from '../accounts/status.ts';
import { takeAvails } from '../avails/take.ts';
import { assertReachable } from '../buys/ad-buy.ts';
import { newChange } from '../buys/change.ts';
import type { Change } from '../buys/change.ts';
import { applyEdit } from '../buys/edit.ts';
import type { Edit } from '../buys/edit.ts';
import { queueChange } from '../buys/queue.ts';
import { plannedDelivery } from '../buys/views/answers.ts';
import { takeProposal } from '../catalogue/proposals/commitment.ts';
import { knownStanding } from '../delivery/standing.ts';
import { enforceRules } from '../rules/index.ts';
import { buysMore } from '../rules/review.ts';
import { assertCoversSpend, lowersABudget } from '../rules/spend.ts';
import type { PackageReader } from './package-requests.ts';

/** A buyer's request that has passed every check that can be made before its turn. */
export interface Order {
  was: MediaBuy;
  planned: MediaBuy;
  change: Change;
  creatives: Creative[];
}

export interface Asking {
  agent: Agent;
  buyer: Buyer;
  origin: TaskOrigin;
}

export async function judge(
  asking: Asking,
  was: MediaBuy,
  edit: Edit,
  reader: PackageReader,
  request: Record<string, unknown>,
): Promise<Order> {
  const { agent, buyer, origin } = asking;
  const { advertiser, account } = buyer;
  const isNew = was.revision === 0;
  const change = newChange({
    buyId: was.id,
    blank: isNew ? was : undefined,
    edit,
    by: 'buyer',
    principal: principalOf(advertiser),
    advertiser,
    version: origin.version ?? '3.1',
    notes: reader.notes,
    bringsCreatives: reader.creatives.size > 0 || undefined,
  });
  const planned = applyEdit(was, edit, 'buyer', change.at);
  assertReachable(agent, was);
  enforceRules(agent, change, was, planned);
  const order = { was, planned, change, creatives: [...reader.creatives.values()] };
  if (lowersABudget(was, planned)) assertCoversSpend(change, was, planned, await knownStanding(agent, was));
  const raises = isNew || budgetTrend(was, planned) > 0;
  if (account && buysMore(change, was, planned)) assertCanSpend(account);
  // Stopping is never put to the governance agent, so that its being down cannot keep an ad running.
  if (
    raises ||
    edit.startTime ||
    edit.endTime ||
    edit.packages?.some(({ set }) => set?.targeting ?? set?.startTime ?? set?.endTime)
  ) {
    const tool = isNew ? 'create_media_buy' : 'update_media_buy';
    await checkGovernance(agent, buyer, {
      tool,
      request,
      mediaBuyId: publicId(was.id),
      plannedDelivery: plannedDelivery(planned),
      planId: planned.terms.plan_id as string | undefined,
    });
  }
  return order;
}

/** Returns the id of the task that will carry the order out. */
export async function acceptOrder(
  { agent, buyer, origin }: Asking,
  tx: Transaction,
  { was, planned, change, creatives }: Order,
): Promise<string> {
  await takeAvails(agent, tx, { change, was, planned });
  const proposalId = change.blank?.terms.proposal_id as string | undefined;
  if (proposalId) await takeProposal(tx, buyer, proposalId, was.id);
  if (creatives.length > 0) await insertWaitingCreatives(tx, change.taskId, creatives, change.principal);
  // The task is the account's that asked, which holds its idempotency key, even when the buy has none.
  return queueChange(agent, tx, { ...was, accountId: buyer.account?.id }, change, origin);
}
