import type { Agent } from '../../agent.ts';
import { principalOf } from '../../model/audit.ts';
import { budgetTrend } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { Buyer } from '../../model/buyer.ts';
import type { Creative } from '../../model/creative.ts';
import { AdcpError } from '../../model/errors.ts';
import { publicId } from '../../model/ids.ts';
import { compare, formatMoney, sum } from '../../model/money.ts';
import type { TaskOrigin } from '../../model/task.ts';
import type { Transaction } from '../../store/database.ts';
import { checkGovernance } from '../accounts/governance.ts';
import { assertCanSpend } from '../accounts/status.ts';
import { assertReachable } from '../buys/ad-buy.ts';
import { newChange, queueChange } from '../buys/change.ts';
import type { Change } from '../buys/change.ts';
import { applyEdit } from '../buys/edit.ts';
import type { Edit } from '../buys/edit.ts';
import { plannedDelivery } from '../buys/views/answers.ts';
import { takeProposal } from '../catalogue/proposals/commitment.ts';
import { knownDelivery } from '../delivery/read.ts';
import { enforceRules } from '../rules/index.ts';
import { saveCreatives } from '../trafficking/save.ts';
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

async function assertCoversSpend(agent: Agent, { was, planned, change }: Order): Promise<void> {
  const lowered = planned.packages.filter(
    (pkg, index) => was.packages[index] && compare(pkg.budget, was.packages[index].budget) < 0,
  );
  const rows = lowered.length > 0 ? (await knownDelivery(agent, was)).rows : [];
  for (const { id, budget } of lowered) {
    const spent = sum(
      rows.filter(({ packageId }) => packageId === id).map(({ spend }) => spend),
      was.currency,
    );
    const field = `${change.edit.packages?.find(({ packageId }) => packageId === id)?.field}.budget`;
    if (compare(budget, spent) < 0)
      throw new AdcpError('BUDGET_TOO_LOW', `The package has already spent ${formatMoney(spent)}.`, {
        field,
      });
  }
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
  });
  const planned = applyEdit(was, edit, 'buyer', change.at);
  assertReachable(agent, was);
  enforceRules(agent, change, was, planned);
  const order = { was, planned, change, creatives: [...reader.creatives.values()] };
  await assertCoversSpend(agent, order);
  const raises = isNew || budgetTrend(was, planned) > 0;
  const resumes = [edit, ...(edit.packages ?? []).map(({ set }) => set)].some((one) => one?.paused === false);
  if (account && (raises || resumes)) assertCanSpend(account);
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
  { was, change, creatives }: Order,
): Promise<string> {
  const proposalId = change.blank?.terms.proposal_id as string | undefined;
  if (proposalId) await takeProposal(tx, buyer, proposalId, was.id);
  if (creatives.length > 0) await saveCreatives(agent, tx, change.principal, creatives);
  // The task is the account's that asked, which holds its idempotency key, even when the buy has none.
  return queueChange(agent, tx, { ...was, accountId: buyer.account?.id }, change, origin);
}
