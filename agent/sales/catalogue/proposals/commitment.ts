import type { Agent } from '../../../agent.ts';
import { principalOf } from '../../../model/audit.ts';
import type { Buyer } from '../../../model/buyer.ts';
import { AdcpError } from '../../../model/errors.ts';
import { allocate, money, toNumber } from '../../../model/money.ts';
import type { Product } from '../../../model/product.ts';
import type { Transaction } from '../../../store/database.ts';
import {
  bindCommitment,
  insertCommitment,
  selectCommitment,
  selectProposalOwner,
  unbindCommitment,
} from '../../../store/proposals.ts';
import type { Commitment } from '../../../store/proposals.ts';
import { reportForeign } from '../../accounts/ownership.ts';
import { shelfFor } from '../lookup.ts';
import { bidOf, isIssuedTo, readDraft } from './plan.ts';
import type { Plan } from './plan.ts';
import { insertionOrderIdOf } from './propose.ts';

const HELD_MS = 72 * 3_600_000;

/** Nothing for a draft. Throws for an id that is not this buyer's, and for a commitment that has run out. */
async function commitmentOf(
  agent: Agent,
  buyer: Buyer,
  id: string,
  field: string,
): Promise<Commitment | undefined> {
  if (!isIssuedTo(buyer, id)) {
    const owner = await selectProposalOwner(agent.db, id);
    if (owner) reportForeign(agent, buyer, 'proposal', { id, advertiserId: owner });
    throw new AdcpError('PROPOSAL_NOT_FOUND', `There is no proposal ${id}.`, { field });
  }
  const commitment = await selectCommitment(agent.db, buyer.advertiser.id, id);
  if (commitment && commitment.expiresAt.getTime() <= Date.now())
    throw new AdcpError('PROPOSAL_EXPIRED', `Proposal ${id} has expired. Send the brief again.`, { field });
  return commitment;
}

export async function findPlan(agent: Agent, buyer: Buyer, id: string, field: string): Promise<Plan> {
  const plan =
    (await commitmentOf(agent, buyer, id, field)) ??
    readDraft(id, (await shelfFor(agent, buyer, 'current')).onSaleTo(buyer.advertiser.id));
  if (plan) return plan;
  throw new AdcpError(
    'PROPOSAL_EXPIRED',
    `A product of proposal ${id} is no longer on sale. Send the brief again.`,
    { field },
  );
}

/** Fixes a plan's products and prices for three days. Finalising it again changes nothing. */
export async function finalise(
  agent: Agent,
  tx: Transaction,
  buyer: Buyer,
  { id, lines }: Plan,
): Promise<Plan> {
  const ends = lines.map(({ product }) => Date.parse(product.offer.expires_at ?? '') || Infinity);
  const commitment = { id, lines, expiresAt: new Date(Math.min(Date.now() + HELD_MS, ...ends)) };
  if (!(await insertCommitment(tx, buyer.advertiser.id, commitment)))
    return (await selectCommitment(tx, buyer.advertiser.id, id))!;
  const summary = lines.map(({ product, percent }) => `${percent}% ${product.offer.name}`).join(', ');
  await agent.audit.record(tx, {
    operation: 'proposal.finalized',
    principal: principalOf(buyer.advertiser),
    details: {
      summary,
      proposalId: id,
      sandbox: buyer.sandbox,
      expiresAt: commitment.expiresAt.toISOString(),
    },
  });
  return commitment;
}

export interface ProposalOrder {
  proposal_id: string;
  total_budget?: { amount: number; currency: string };
  io_acceptance?: { io_id: string };
}

export interface ProposedPackage {
  /** As it was when the proposal was finalised. */
  product: Product;
  request: { product_id: string; pricing_option_id: string; budget: number; bid_price?: number };
}

const alreadyBooked = (id: string): AdcpError =>
  new AdcpError('INVALID_STATE', `Proposal ${id} has been booked already.`, { field: 'proposal_id' });

/** The packages that a committed proposal books. Throws when it cannot be booked. */
export async function packagesOfProposal(
  agent: Agent,
  buyer: Buyer,
  order: ProposalOrder,
): Promise<ProposedPackage[]> {
  const { proposal_id: id, total_budget: total, io_acceptance: acceptance } = order;
  const commitment = await commitmentOf(agent, buyer, id, 'proposal_id');
  if (!commitment)
    throw new AdcpError('PROPOSAL_NOT_COMMITTED', `Proposal ${id} is a draft.`, {
      field: 'proposal_id',
      suggestion: 'Call get_products with buying_mode "refine" and the action "finalize" first.',
    });
  if (commitment.mediaBuyId) throw alreadyBooked(id);
  if (acceptance && acceptance.io_id !== insertionOrderIdOf(commitment))
    throw new AdcpError('INVALID_REQUEST', "io_acceptance.io_id is not this proposal's.", {
      field: 'io_acceptance.io_id',
    });
  const { lines } = commitment;
  const { currency } = lines[0]!.option;
  if (total?.currency !== currency)
    throw new AdcpError('INVALID_REQUEST', `This proposal needs a total_budget in ${currency}.`, {
      field: total ? 'total_budget.currency' : 'total_budget',
    });
  if (total.amount > 1e12)
    throw new AdcpError('INVALID_REQUEST', 'total_budget.amount is over the limit of 10^12.', {
      field: 'total_budget.amount',
    });
  const budgets = allocate(
    money(total.amount, currency),
    lines.map(({ percent }) => percent),
  );
  return lines.map(({ product, option }, index) => ({
    product,
    request: {
      product_id: product.offer.product_id,
      pricing_option_id: option.pricing_option_id,
      budget: toNumber(budgets[index]!),
      bid_price: bidOf(option),
    },
  }));
}

/** Called in the transaction that accepts the order. Throws when another buy has taken the proposal. */
export async function takeProposal(
  tx: Transaction,
  buyer: Buyer,
  proposalId: string,
  mediaBuyId: string,
): Promise<void> {
  if (!(await bindCommitment(tx, buyer.advertiser.id, proposalId, mediaBuyId)))
    throw alreadyBooked(proposalId);
}

/** Called when that buy failed or was rejected, so that the proposal can be booked again. */
export const releaseProposal = (tx: Transaction, mediaBuyId: string): Promise<void> =>
  unbindCommitment(tx, mediaBuyId);
