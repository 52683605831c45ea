import { assignedCreativeIds } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import type { Creative } from '../../model/creative.ts';
import { timeOf } from '../../model/traceable-ids.ts';
import { findCreatives } from '../../store/creatives.ts';
import { applyEdit } from '../buys/edit.ts';
import type { NewPackage } from '../buys/edit.ts';
import { lineOf } from '../buys/marked-order.ts';
import type { HeldOrder } from '../buys/marked-order.ts';
import { queueRefresh } from '../buys/refresh.ts';
import { toAdCreative } from '../creatives/ad-creative.ts';
import { inlineCreativesOf, keepInlineCreatives } from '../trafficking/inline.ts';
import { tiedToLines, withServedCreative } from './as-served.ts';
import { conclude } from './attempt.ts';
import type { Attempt } from './attempt.ts';
import { queueDriftCheck } from './drift.ts';
import { succeed } from './outcomes.ts';

async function withAssignedCreatives(
  { adServer }: Attempt,
  held: HeldOrder,
  library: Map<string, Creative>,
  planned: Package,
): Promise<Package> {
  let pkg: Package = { ...planned, placed: [] };
  for (const served of lineOf(held, pkg.id)?.creatives ?? []) {
    const { contentHash } = await held.creative(served.id);
    for (const { creativeId, weight } of planned.assignments) {
      const creative = library.get(creativeId);
      if (creative?.status === 'approved' && toAdCreative(creative, pkg.formats).contentHash === contentHash)
        pkg = await withServedCreative(adServer, pkg, creative, { id: served.id, weight });
    }
  }
  return pkg;
}

/** The buy that the request made the first time, when "now" was earlier. */
function planAsThen({ change, was }: Attempt, held: HeldOrder, added: NewPackage[]): MediaBuy {
  const starts = added.map(({ pkg }) => lineOf(held, pkg.id)?.startTime ?? change.at);
  const [then = change.at] = change.blank ? [timeOf(was.id)] : [...starts, change.at].toSorted();
  return applyEdit(was, { ...change.edit, revision: undefined, newPackages: added }, change.by, then);
}

/**
 * Stores what a request booked before a restore, and writes nothing to the ad server: people may have changed it
 * there since. It was judged and approved the first time, or it would not be there.
 */
export async function takeOver(attempt: Attempt, held: HeldOrder, added: NewPackage[]): Promise<void> {
  const { agent, change } = attempt;
  const planned = planAsThen(attempt, held, added);
  const addedIds = added.map(({ pkg }) => pkg.id);
  const reassigned = (change.edit.packages ?? []).filter((edit) => edit.assignments);
  const toPlace = new Set([...addedIds, ...reassigned.map(({ packageId }) => packageId)]);
  const library: Map<string, Creative> = await findCreatives(agent.db, planned, assignedCreativeIds(planned));
  for (const inline of await inlineCreativesOf(agent, change.taskId)) library.set(inline.id, inline);
  const packages: Package[] = [];
  for (const pkg of planned.packages)
    packages.push(toPlace.has(pkg.id) ? await withAssignedCreatives(attempt, held, library, pkg) : pkg);
  const next = tiedToLines({ ...planned, packages }, held, addedIds);
  const awaitsCreatives = next.packages.some(
    ({ id, assignments }) => toPlace.has(id) && assignments.length > 0 && !lineOf(held, id)?.creatives.length,
  );
  await conclude(attempt, async (tx) => {
    await keepInlineCreatives(agent, tx, change.taskId);
    const buy = await succeed(attempt, tx, next, []);
    await agent.audit.record(tx, {
      operation: 'reconcile.retry_recognised',
      principal: change.principal,
      details: {
        mediaBuyId: buy.id,
        advertiserId: buy.advertiserId,
        orderId: held.order.orderId,
        summary: 'A repeated request was given what it had booked on the ad server.',
      },
    });
    await queueDriftCheck(agent, tx, buy.id);
    if (awaitsCreatives) await queueRefresh(agent, tx, buy);
  });
}
