import { perAgent } from '../../agent.ts';
import type { Agent } from '../../agent.ts';
import type { MarkedOrder } from '../../model/ad-server/reconciler.ts';
import { isTraceable, namesTenant } from '../../model/traceable-ids.ts';
import { useReconciler } from '../buys/marked-order.ts';

export interface Listing {
  listedAt: number;
  /** By buy id, the oldest first. */
  orders: Map<string, MarkedOrder[]>;
  /** How many were left out because their ids name another tenant. */
  others: number;
}

const lastOf = perAgent((): { listing?: Listing } => ({}));

/** The open orders that may be this tenant's. A listing made at `since` or later is used again. */
export async function listOrders(agent: Agent, signal: AbortSignal, since = Infinity): Promise<Listing> {
  const last = lastOf(agent);
  if (last.listing && last.listing.listedAt >= since) return last.listing;
  const listedAt = Date.now();
  const all = agent.adServer.reconciler
    ? await useReconciler(agent, signal, (reader, call) => reader.listOrders(call))
    : [];
  const open = all.filter(({ stopped }) => !stopped);
  const ours = open.filter(({ buyId }) => !isTraceable(buyId) || namesTenant(buyId, agent.config));
  const orders = Map.groupBy(ours, ({ buyId }) => buyId);
  return (last.listing = { listedAt, orders, others: open.length - ours.length });
}
