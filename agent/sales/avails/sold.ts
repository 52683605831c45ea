import type { Agent } from '../../agent.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { DAY_MS } from '../../model/calendar.ts';
import { selectBusinessOn } from '../../store/avails.ts';
import type { Database } from '../../store/database.ts';
import { CHANGE_JOB } from '../buys/change.ts';
import type { Change } from '../buys/change.ts';
import { claimOfHold, claimsOf } from './claims.ts';
import type { Claim } from './claims.ts';
import { dealsIn, outcomesOf } from './deals.ts';
import type { Deal } from './deals.ts';
import { readDelivered } from './delivered.ts';

/** A buy or a finalised proposal. */
export interface Holder {
  id: string;
  /** Set for a proposal: the advertiser for which it holds. */
  heldFor?: string;
  /** The claims of each thing that it may come to. */
  outcomes: Claim[][];
}

/** No period that is still open began longer ago. */
const LONGEST_PERIOD_MS = 32 * DAY_MS;

/**
 * What is sold of some products. Nothing is kept for this: it is read from the buys, open requests and proposals
 * themselves, so whatever ends one of those gives its inventory back, whichever release does it.
 */
export async function readSold(
  agent: Agent,
  db: Database,
  productIds: string[],
  own?: Change,
): Promise<{ holders: Holder[]; deals: Deal[]; asDelivered: (buy: MediaBuy) => Claim[][] }> {
  const since = new Date(Date.now() - LONGEST_PERIOD_MS);
  const business = await selectBusinessOn<Change>(db, CHANGE_JOB, [...new Set(productIds)], since);
  const deals = dealsIn(agent, business, own);
  const asDelivered = await readDelivered(agent, db, business.buys);
  const buys = deals.map((deal) => ({
    id: deal.buy.id,
    outcomes: outcomesOf(deal).flatMap((buy) => [claimsOf(agent, buy), ...asDelivered(buy)]),
  }));
  const proposals = business.proposals.map(({ id, advertiserId, lines }) => ({
    id,
    heldFor: advertiserId,
    outcomes: [
      lines.flatMap(({ product, hold }) => (hold ? claimOfHold(agent, advertiserId, product, hold) : [])),
    ],
  }));
  return { holders: [...buys, ...proposals], deals, asDelivered };
}

export const claimsIn = (holders: Holder[]): Claim[] => holders.flatMap(({ outcomes }) => outcomes.flat());
