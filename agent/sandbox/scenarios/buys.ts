import type { Agent } from '../../agent.ts';
import { principalOf } from '../../model/audit.ts';
import { BUY_STATUSES } from '../../model/buy.ts';
import type { BuyStatus, MediaBuy } from '../../model/buy.ts';
import type { Buyer } from '../../model/buyer.ts';
import { editAsSeller } from '../../sales/booking/seller.ts';
import type { Edit } from '../../sales/buys/edit.ts';
import { findBuys } from '../../sales/buys/find.ts';
import { transaction } from '../../store/database.ts';
import { ScenarioError } from '../scenario.ts';
import type { Scenario } from '../scenario.ts';
import { seedBuy } from '../seeds/buy.ts';

const FROM: Record<BuyStatus, BuyStatus[]> = {
  pending_creatives: [],
  pending_start: ['pending_creatives'],
  active: ['pending_creatives', 'pending_start', 'paused'],
  paused: ['pending_creatives', 'pending_start', 'active'],
  completed: ['active', 'paused'],
  rejected: ['pending_creatives', 'pending_start'],
  canceled: ['pending_creatives', 'pending_start', 'active', 'paused'],
};

export async function findSandboxBuy(agent: Agent, buyer: Buyer, id: string): Promise<MediaBuy> {
  const buy = (await findBuys(agent, buyer, [id])).get(id);
  if (!buy?.sandbox) throw new ScenarioError('NOT_FOUND', `There is no media buy ${id}.`);
  return buy;
}

function editFor(status: BuyStatus, reason = 'Forced by the test controller.'): Edit {
  if (status === 'canceled') return { cancel: { reason } };
  if (status === 'rejected') return { reject: { reason } };
  if (status === 'completed') return { complete: true };
  return status === 'pending_start'
    ? { forceStatus: status }
    : { forceStatus: 'active', paused: status === 'paused' };
}

const forceStatus: Scenario<{ media_buy_id: string; status: BuyStatus; rejection_reason?: string }> = {
  name: 'force_media_buy_status',
  params: {
    type: 'object',
    required: ['media_buy_id', 'status'],
    properties: {
      media_buy_id: { type: 'string' },
      status: { enum: BUY_STATUSES },
      rejection_reason: { type: 'string' },
    },
  },
  async run(agent, buyer, { media_buy_id: id, status, rejection_reason }) {
    const buy = await findSandboxBuy(agent, buyer, id);
    if (buy.status !== status) {
      if (!FROM[status].includes(buy.status))
        throw new ScenarioError(
          'INVALID_TRANSITION',
          `A ${buy.status} media buy cannot become ${status}.`,
          buy.status,
        );
      await editAsSeller(agent, principalOf(buyer.advertiser), buy.id, editFor(status, rejection_reason));
    }
    return { previous_state: buy.status, current_state: (await findSandboxBuy(agent, buyer, id)).status };
  },
};

const seed: Scenario<{ media_buy_id: string; fixture?: object }> = {
  name: 'seed_media_buy',
  params: {
    type: 'object',
    required: ['media_buy_id'],
    properties: {
      media_buy_id: { type: 'string', minLength: 1, maxLength: 128 },
      fixture: { type: 'object' },
    },
  },
  async run(agent, buyer, { media_buy_id: id, fixture = {} }) {
    const existed = await transaction(agent.db, (tx) => seedBuy(agent, tx, buyer, id, fixture));
    return { message: existed ? `Media buy ${id} was already seeded.` : `Seeded media buy ${id}.` };
  },
};

export const buyScenarios: Scenario[] = [forceStatus, seed];
