import type { Agent } from '../../agent.ts';
import type { MarkedOrder } from '../../model/ad-server/reconciler.ts';
import { isFinished } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { reconciledId, selectReconciled } from '../../store/reconciled.ts';
import { adopted, observe } from '../booking/drift.ts';
import { differences, summarise } from '../buys/difference.ts';
import { readOrder } from '../buys/marked-order.ts';
import { viewOf } from './finding.ts';
import type { Disagreement, Found } from './finding.ts';
import { knownOrder } from './known-order.ts';
import { duplicateOrder, unknownOrder } from './unknown-order.ts';

/** An ad server may have no way to put away what has ended, so it looks the same after it was stopped. */
async function isSettled(agent: Agent, { traced, view }: Found): Promise<boolean> {
  if (!traced || view.serving) return false;
  const decided = await selectReconciled(agent.db, traced);
  return decided.some(({ id, outcome }) => outcome === 'stopped' && id === reconciledId(traced));
}

/** Compares the orders that carry one buy's id with that buy, if the books have it. It changes nothing. */
export async function inspectOrders(
  agent: Agent,
  signal: AbortSignal,
  buy: MediaBuy | undefined,
  orders: MarkedOrder[],
): Promise<Found[]> {
  const findings: Found[] = [];
  let keptId = buy?.adServer.orderId;
  for (const order of orders) {
    const held = await readOrder(agent, signal, order);
    if (held.stopped) continue;
    if (buy && order.orderId === keptId) findings.push(...(await knownOrder(agent, buy, held)));
    else if (keptId === undefined) findings.push(...(await unknownOrder(agent, signal, held)));
    else if (buy || findings.length > 0) findings.push(await duplicateOrder(held, keptId));
    keptId ??= order.orderId;
  }
  const open: Found[] = [];
  for (const finding of findings) if (!(await isSettled(agent, finding))) open.push(finding);
  return open;
}

/** What the drift check would adopt: a known buy's state, budgets and dates. */
export async function inspectTerms(
  agent: Agent,
  signal: AbortSignal,
  buy: MediaBuy,
): Promise<Disagreement[]> {
  const held = adopted(agent, buy, await observe(agent, buy, signal), { rows: [] });
  if (!held) return [];
  const serving = !isFinished(held) && !held.paused;
  const summary = `It differs on the ad server. ${summarise(differences(buy, held))}`;
  const seen = {
    kind: 'changed' as const,
    mediaBuyId: buy.id,
    orderId: buy.adServer.orderId,
    summary,
    serving,
  };
  return [viewOf(seen, serving ? ['adopt', 'stop'] : ['adopt'])];
}
