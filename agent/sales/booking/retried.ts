// A restore loses idempotency keys, so a request that books is first looked for on the ad server, by its ids.
import type { MediaBuy } from '../../model/buy.ts';
import { claimOf, isTraceable } from '../../model/traceable-ids.ts';
import { selectBuy } from '../../store/media-buys.ts';
import { keyHasFailedOn, renameNewBuy, selectReconciled } from '../../store/reconciled.ts';
import { toAdBuy } from '../buys/ad-buy.ts';
import { CHANGE_JOB, laneOf } from '../buys/change.ts';
import { applyEdit } from '../buys/edit.ts';
import type { NewPackage } from '../buys/edit.ts';
import { lineOf, readOrder, reconcilerOf } from '../buys/marked-order.ts';
import type { HeldOrder } from '../buys/marked-order.ts';
import { leavesTrace } from '../buys/new-ids.ts';
import { completeTask } from '../tasks/lifecycle.ts';
import { keepInlineCreatives } from '../trafficking/inline.ts';
import { conclude } from './attempt.ts';
import type { Attempt } from './attempt.ts';
import { answerAgain, assertSameRequest, stoppedSince } from './retry-answers.ts';
import { takeOver } from './take-over.ts';

/** What is left of a change once it is known to be a retry. */
type Ending = () => Promise<void>;

const idsOf = (added: NewPackage[]): string[] => added.map(({ pkg }) => pkg.id);

/** Once the change has had its own turn at the ad server, what is there may be its own unfinished work. */
const mustLook = ({ change }: Attempt, id: string): boolean =>
  isTraceable(id) && change.lookedAt !== change.at && !change.attempted && !change.handedOff;

async function* ordersEndingIn(
  { agent, adServer, signal }: Attempt,
  idEnd: string,
): AsyncGenerator<HeldOrder> {
  const orders = await adServer('reconciler', (server, call) => reconcilerOf(server).findOrders(call, idEnd));
  for (const order of orders.toSorted((a, b) => Number(a.stopped) - Number(b.stopped)))
    yield await readOrder(agent, signal, order);
}

function replay(attempt: Attempt, buy: MediaBuy, added?: string[]): Ending {
  const { agent, change } = attempt;
  const answer = answerAgain(buy, change.version, added);
  return () =>
    conclude(attempt, async (tx) => {
      await keepInlineCreatives(agent, tx, change.taskId);
      await completeTask(agent, tx, change.taskId, answer, attempt.announced);
    });
}

/** Hands the change to the lane of the buy that its key made. */
function moveTo(attempt: Attempt, blank: MediaBuy, buyId: string): Ending {
  const { agent, change } = attempt;
  const moved = { ...change, buyId, blank: { ...blank, id: buyId } };
  return () =>
    conclude(attempt, async (tx) => {
      await renameNewBuy(tx, change.taskId, change.buyId, buyId);
      await agent.jobs.enqueue(tx, CHANGE_JOB, moved, { lane: laneOf(buyId) });
    });
}

/** Takes over a booking that was finished. One that was cut short goes on as any other, and finds its own parts. */
function resume(attempt: Attempt, held: HeldOrder, added: NewPackage[]): Ending | undefined {
  const { agent, change, was } = attempt;
  const lines = added.flatMap(({ pkg }) => lineOf(held, pkg.id) ?? []);
  const whole = lines.length === added.length && lines.every(({ state }) => state !== 'draft');
  const present = added.filter(({ pkg }) => lineOf(held, pkg.id));
  if (whole || lines.some(({ creatives }) => creatives.length > 0))
    return () => takeOver(attempt, held, present);
  // So that what is there is taken back if the change is now refused.
  attempt.attempted = change.attempted = toAdBuy(agent, applyEdit(was, change.edit, change.by, change.at));
  return undefined;
}

async function earlierBuy(
  attempt: Attempt,
  blank: MediaBuy,
  added: NewPackage[],
): Promise<Ending | undefined> {
  const { agent, change } = attempt;
  const [asked = ''] = idsOf(added);
  const inBooks = async (buyId: string): Promise<Ending | undefined> => {
    const buy = await selectBuy(agent.db, buyId);
    if (!buy) return undefined;
    assertSameRequest(
      buyId,
      asked,
      buy.packages.map(({ id }) => id),
    );
    return buyId === blank.id ? replay(attempt, buy) : moveTo(attempt, blank, buyId);
  };
  const [decided] = await selectReconciled(agent.db, { buyId: blank.id });
  if (decided?.outcome === 'stopped') throw stoppedSince(decided.id);
  const adopted = await inBooks(decided?.id ?? blank.id);
  if (adopted || !mustLook(attempt, blank.id)) return adopted;
  for await (const held of ordersEndingIn(attempt, claimOf(blank.id))) {
    const { buyId } = held.order;
    const stored = await inBooks(buyId);
    if (stored) return stored;
    if (held.stopped) {
      // A booking that failed leaves a stopped order, and frees its key.
      if (await keyHasFailedOn(agent.db, buyId, change.taskId)) continue;
      throw stoppedSince(buyId);
    }
    assertSameRequest(
      buyId,
      asked,
      held.lines.map(({ packageId }) => packageId),
    );
    return buyId === blank.id ? resume(attempt, held, added) : moveTo(attempt, blank, buyId);
  }
  return undefined;
}

async function earlierPackages(attempt: Attempt, added: NewPackage[]): Promise<Ending | undefined> {
  const { agent, change, was } = attempt;
  const [asked = ''] = idsOf(added);
  const stored = was.packages.map(({ id }) => id);
  assertSameRequest(was.id, asked, stored);
  const lacking = added.filter(({ pkg }) => !stored.includes(pkg.id));
  if (lacking.length === 0) return replay(attempt, was, idsOf(added));
  const decided = await selectReconciled(agent.db, { buyId: was.id, packageId: asked });
  if (decided.some(({ outcome }) => outcome === 'stopped')) throw stoppedSince(was.id);
  change.edit = { ...change.edit, newPackages: lacking };
  if (!mustLook(attempt, asked)) return undefined;
  for await (const held of ordersEndingIn(attempt, was.id)) {
    const made = held.lines.filter(({ packageId }) => claimOf(packageId) === claimOf(asked));
    if (held.order.orderId !== was.adServer.orderId || made.length === 0) continue;
    const open = made.filter(({ state }) => state !== 'stopped').map(({ packageId }) => packageId);
    assertSameRequest(was.id, asked, open);
    if (open.length > 0) return resume(attempt, held, lacking);
    // It may itself have taken its lines back, to wait for approval.
    if (!change.lookedAt && !(await keyHasFailedOn(agent.db, was.id, change.taskId)))
      throw stoppedSince(was.id);
  }
  return undefined;
}

/** True when the change repeats one that was carried out before a restore, and has now been answered or passed on. */
export async function settleRetry(attempt: Attempt): Promise<boolean> {
  const { agent, job, change, was } = attempt;
  const added = change.edit.newPackages ?? [];
  if (added.length === 0 || !leavesTrace(agent, was) || was.dryRun || was.adapter !== agent.adapter.name)
    return false;
  const ending = await (change.blank
    ? earlierBuy(attempt, change.blank, added)
    : earlierPackages(attempt, added));
  if (ending) await ending();
  else if (change.lookedAt !== change.at)
    await job.save(agent.db, Object.assign(change, { lookedAt: change.at }));
  return ending !== undefined;
}
