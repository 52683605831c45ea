import type { AdServerIds, HandOff } from '../../model/ad-server/records.ts';
import { assignedCreativeIds } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { Creative } from '../../model/creative.ts';
import { sameJson } from '../../model/json.ts';
import { findCreatives } from '../../store/creatives.ts';
import { transaction } from '../../store/database.ts';
import type { Transaction } from '../../store/database.ts';
import { lockCreativeUse } from '../../store/media-buys.ts';
import { toAdBuy } from '../buys/ad-buy.ts';
import { concernsCreatives } from '../buys/change.ts';
import type { Placement } from '../buys/change.ts';
import { queueRefresh, queueRefreshLater } from '../buys/refresh.ts';
import { askForHandOff } from './ask-person.ts';
import { conclude, heldBefore, isRefusal } from './attempt.ts';
import type { Attempt } from './attempt.ts';
import { succeed } from './outcomes.ts';
import { placeCreatives, withoutAdditions } from './place-creatives.ts';
import { push } from './push.ts';

async function send(attempt: Attempt, buy: MediaBuy): Promise<AdServerIds | HandOff> {
  const [held, wanted] = [heldBefore(attempt), toAdBuy(attempt.agent, buy)];
  const untouched = attempt.attempted === undefined;
  if (untouched && held && sameJson(held, wanted)) return buy.adServer;
  attempt.attempted = wanted;
  return push(attempt.adServer, held, wanted, !untouched && concernsCreatives(attempt.change));
}

/** A refresh may be removing a rejected creative, which must not wait on a new one that the ad server refuses. */
async function sendPlacement(
  attempt: Attempt,
  placement: Placement,
): Promise<[Placement, AdServerIds | HandOff]> {
  try {
    return [placement, await send(attempt, placement.buy)];
  } catch (error) {
    const smaller =
      attempt.change.refreshCreatives &&
      isRefusal(error) &&
      withoutAdditions(attempt.was, placement, error.message);
    if (!smaller) throw error;
    return [smaller, await send(attempt, smaller.buy)];
  }
}

/** A creative may have changed while the ad server was being called, before this buy could be found by it. */
async function libraryHasMoved(
  tx: Transaction,
  buy: MediaBuy,
  used: Map<string, Creative>,
): Promise<boolean> {
  const ids = assignedCreativeIds(buy);
  await lockCreativeUse(tx, buy, 'buy');
  const current = await findCreatives(tx, buy, ids);
  return ids.some((id) => !sameJson(used.get(id), current.get(id)));
}

/** Brings the ad server to the planned buy, and then stores it. */
export async function book(attempt: Attempt, planned: MediaBuy): Promise<void> {
  const { agent, job, change } = attempt;
  const creativeIds = concernsCreatives(change) ? assignedCreativeIds(planned) : [];
  // What a person was asked to enter is what they entered, whatever the library holds by now.
  const library =
    creativeIds.length > 0 && !change.handedOff
      ? await findCreatives(agent.db, planned, creativeIds)
      : new Map<string, Creative>();
  const [placement, ids] = await sendPlacement(
    attempt,
    change.handedOff ?? (await placeCreatives(attempt, planned, library)),
  );
  if ('handOff' in ids) {
    return transaction(agent.db, async (tx) => {
      await job.save(tx, { ...change, handedOff: placement, handedBack: undefined });
      await job.park(tx);
      await askForHandOff(attempt, tx, placement.buy, ids);
    });
  }
  await conclude(attempt, async (tx) => {
    const buy = await succeed(attempt, tx, { ...placement.buy, adServer: ids }, placement.leftOut);
    if (creativeIds.length > 0 && (await libraryHasMoved(tx, buy, library)))
      await queueRefresh(agent, tx, buy);
    else if (placement.tryLater) await queueRefreshLater(agent, tx, buy);
  });
}
