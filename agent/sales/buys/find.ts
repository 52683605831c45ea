import type { Agent } from '../../agent.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { Buyer } from '../../model/buyer.ts';
import { AdcpError } from '../../model/errors.ts';
import { chosenId, publicId } from '../../model/ids.ts';
import { selectBuys } from '../../store/media-buys.ts';
import { owns, reportForeign } from '../accounts/ownership.ts';
import { withEndsSettled } from './ends.ts';

export const buyNotFound = (id: string, field: string): AdcpError =>
  new AdcpError('MEDIA_BUY_NOT_FOUND', `There is no media buy ${id}.`, { field });

/** An advertiser has one sandbox, which its sandbox accounts share. Live accounts are kept apart. */
export const ownsBuy = (buyer: Buyer, buy: MediaBuy): boolean =>
  owns(buyer, buy.sandbox ? { ...buy, accountId: undefined } : buy);

/** Those of these buys that are the buyer's own, by the ids that the buyer used. */
export async function findBuys(agent: Agent, buyer: Buyer, ids: string[]): Promise<Map<string, MediaBuy>> {
  const found = await withEndsSettled(agent, () =>
    selectBuys(agent.db, {
      ids: [...ids, ...ids.map((id) => chosenId(buyer.advertiser.id, id))],
    }),
  );
  const own = new Map(found.filter((buy) => ownsBuy(buyer, buy)).map((buy) => [publicId(buy.id), buy]));
  for (const buy of found) if (!own.has(buy.id)) reportForeign(agent, buyer, 'media_buy', buy);
  return own;
}

export async function findBuy(
  agent: Agent,
  buyer: Buyer,
  id: string,
  field = 'media_buy_id',
): Promise<MediaBuy> {
  const buy = (await findBuys(agent, buyer, [id])).get(id);
  if (!buy) throw buyNotFound(id, field);
  return buy;
}
