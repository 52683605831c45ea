import { SIMULATOR } from '../../model/buy.ts';
import type { BuyStatus, MediaBuy } from '../../model/buy.ts';
import type { WireError } from '../../model/errors.ts';
import { awaitEnds, MOST_AWAITED } from '../../sales/buys/ends.ts';
import { buyNotFound, findBuys } from '../../sales/buys/find.ts';
import { selectBuys, selectIdsPastTheirEnd } from '../../store/media-buys.ts';
import type { Call } from '../tool.ts';

export interface BuySelection {
  media_buy_ids?: string[];
  status_filter?: BuyStatus | BuyStatus[];
}

/** The buys that a read asks for: those that it names, in its order, or else the active ones, newest first. */
export async function selectedBuys(
  { agent, buyer }: Call,
  request: BuySelection,
  page: { limit: number; after?: string },
): Promise<{ buys: MediaBuy[]; missing: WireError[] }> {
  const statuses = request.status_filter && [request.status_filter].flat();
  const ids = request.media_buy_ids;
  if (!ids) {
    const { advertiser, account } = buyer;
    if (agent.adapter.name !== SIMULATOR && !buyer.sandbox)
      await awaitEnds(agent, await selectIdsPastTheirEnd(agent.db, advertiser.id, MOST_AWAITED));
    const scope = {
      advertiserId: advertiser.id,
      accountId: account?.id,
      sandbox: account?.sandbox ?? (advertiser.sandbox || undefined),
    };
    return {
      buys: await selectBuys(
        agent.db,
        { ...scope, statuses: statuses ?? ['active'], before: page.after },
        page.limit,
      ),
      missing: [],
    };
  }
  const found = await findBuys(agent, buyer, ids);
  const named = [...new Set(ids)].flatMap((id) => found.get(id) ?? []);
  // The buy that the last page ended at may have changed status since.
  const rest = named.slice(named.findIndex(({ id }) => id === page.after) + 1);
  const buys = rest.filter(({ status }) => statuses?.includes(status) ?? true);
  const missing = ids.flatMap((id, index) =>
    found.has(id) ? [] : buyNotFound(id, `media_buy_ids[${index}]`).wire,
  );
  return { buys: buys.slice(0, page.limit), missing };
}
