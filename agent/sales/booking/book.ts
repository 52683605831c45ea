import { dryRunId } from '../../adapters/markers.ts';
import type { AdServerIds, HandOff } from '../../model/ad-server/records.ts';
import { assignedCreativeIds, isFinished, isMakeBelieve } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { Creative } from '../../model/creative.ts';
import { sameJson } from '../../model/json.ts';
import { lockBooks } from '../../store/book-entries.ts';
import { findCreatives } from '../../store/creatives.ts';
import { transaction } from '../../store/database.ts';
import type { Transaction } from '../../store/database.ts';
import { lockCreativeUse } from '../../store/media-buys.ts';
import { storedLedger } from '../books/ledger.ts';
import { isSimulated, toAdBuy } from '../buys/ad-buy.ts';
import { concernsCreatives, isStop } from '../buys/change.ts';
import type { Placement } from '../buys/change.ts';
import { queueRefresh, queueRefreshLater } from '../buys/refresh.ts';
import { assertCoversSpend, lowersABudget } from '../rules/spend.ts';
import { inlineCreativesOf, keepInlineCreatives } from '../trafficking/inline.ts';
import { askForHandOff } from './ask-person.ts';
import { conclude, heldBefore, isRefusal } from './attempt.ts';
import type { Attempt } from './attempt.ts';
import { succeed } from './outcomes.ts';
import { placeCreatives, withoutAdditions } from './place-creatives.ts';
import { push, pushStop } from './push.ts';
import { withdrawReplaced } from './withdraw.ts';

/** A dry run's buy is on no ad server, and the adapter is no longer in dry run to pretend that it is. */
const imaginedIds = ({ adServer, packages }: MediaBuy): AdServerIds => ({
  ...adServer,
  packages: { ...Object.fromEntries(packages.map(({ id }) => [id, dryRunId(id)])), ...adServer.packages },
  orderId: adServer.orderId || dryRunId('order'),
});

async function send(attempt: Attempt, buy: MediaBuy): Promise<AdServerIds | HandOff> {
  const { agent, job, change, adServer } = attempt;
  if (buy.dryRun && isSimulated(agent, buy)) return imaginedIds(buy);
  const [held, wanted] = [heldBefore(attempt), toAdBuy(agent, buy)];
  const earlier = attempt.attempted;
  // A stop is sent even so, since someone may have started the ad there without our seeing it.
  if (!earlier && held && sameJson(held, wanted) && !isStop(change)) return buy.adServer;
  attempt.attempted = wanted;
  // Saved first, so that a later attempt can tell this one's work from a person's edit.
  if (held && !isMakeBelieve(buy)) await job.save(agent.db, { ...change, attempted: wanted });
  if (held && isStop(change)) return pushStop(adServer, held, wanted, attempt.overtaken);
  return push(adServer, held, wanted, concernsCreatives(change) ? earlier : undefined);
}

/** What a person was asked to enter is what they entered, whatever the library and the figures say by now. */
function asEntered(planned: MediaBuy, handedOff: Placement): Placement {
  const packages = planned.packages.map((pkg, index) => {
    const { assignments, placed, basis } = handedOff.buy.packages[index] ?? pkg;
    return pkg.cancellation || isFinished(planned) ? pkg : { ...pkg, assignments, placed, basis };
  });
  return { ...handedOff, buy: { ...planned, packages } };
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
  const servingOf = (creative?: Creative): unknown => creative && [creative.status, creative.asset];
  return ids.some((id) => !sameJson(servingOf(used.get(id)), servingOf(current.get(id))));
}

/** Brings the ad server to the planned buy, and then stores it. */
export async function book(attempt: Attempt, planned: MediaBuy): Promise<void> {
  const { agent, job, change } = attempt;
  const creativeIds = concernsCreatives(change) ? assignedCreativeIds(planned) : [];
  const library = new Map<string, Creative>();
  if (creativeIds.length > 0 && !change.handedOff) {
    const inline = change.bringsCreatives ? await inlineCreativesOf(agent, change.taskId) : [];
    const others = creativeIds.filter((id) => !inline.some((creative) => creative.id === id));
    const stored = others.length > 0 ? (await findCreatives(agent.db, planned, others)).values() : [];
    for (const creative of [...stored, ...inline]) library.set(creative.id, creative);
  }
  const [placement, ids] = await sendPlacement(
    attempt,
    change.handedOff ? asEntered(planned, change.handedOff) : await placeCreatives(attempt, planned, library),
  );
  if ('handOff' in ids) {
    return transaction(agent.db, async (tx) => {
      await job.save(tx, {
        ...change,
        attempted: attempt.attempted,
        handedOff: placement,
        handedBack: undefined,
      });
      await job.park(tx);
      await askForHandOff(attempt, tx, placement.buy, ids);
    });
  }
  await conclude(attempt, async (tx) => {
    // A report may have been entered while the ad server was being called.
    if (!change.handedBack && !isMakeBelieve(planned) && lowersABudget(attempt.was, planned)) {
      await lockBooks(tx, planned.id);
      assertCoversSpend(change, attempt.was, planned, await storedLedger(agent, tx, attempt.was));
    }
    if (change.bringsCreatives) await keepInlineCreatives(agent, tx, change.taskId);
    await withdrawReplaced(agent, tx, attempt);
    const buy = await succeed(attempt, tx, { ...placement.buy, adServer: ids }, placement.leftOut);
    if (creativeIds.length > 0 && (await libraryHasMoved(tx, buy, library)))
      await queueRefresh(agent, tx, buy);
    else if (placement.tryLater) await queueRefreshLater(agent, tx, buy);
  });
}
