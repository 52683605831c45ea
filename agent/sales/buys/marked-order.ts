import { useAdServer } from '../../ad-server.ts';
import { markerIn } from '../../adapters/read-markers.ts';
import type { Agent } from '../../agent.ts';
import type { AdapterCall, AdServer } from '../../model/ad-server/contract.ts';
import type { MarkedLine, MarkedOrder, Reconciler } from '../../model/ad-server/reconciler.ts';

export function reconcilerOf({ reconciler }: AdServer): Reconciler {
  if (!reconciler) throw new Error('The adapter cannot read the ad server by its markers.');
  return reconciler;
}

export function useReconciler<T>(
  agent: Agent,
  signal: AbortSignal,
  work: (reconciler: Reconciler, call: AdapterCall) => Promise<T>,
): Promise<T> {
  return useAdServer(agent, 'reconciler', { signal }, (server, call) => work(reconcilerOf(server), call));
}

export interface UploadedCreative {
  name: string;
  /** None for one that we did not upload. */
  contentHash?: string;
}

/** An order as the ad server holds it now. */
export interface HeldOrder {
  order: MarkedOrder;
  lines: MarkedLine[];
  stopped: boolean;
  /** The ad server's list is read once, and only if this is called. */
  creative(this: void, id: string): Promise<UploadedCreative>;
}

export async function readOrder(agent: Agent, signal: AbortSignal, order: MarkedOrder): Promise<HeldOrder> {
  const lines = await useReconciler(agent, signal, (reader, call) => reader.readLines(call, order));
  let creatives: Promise<{ id: string; name: string }[]> | undefined;
  return {
    order,
    lines,
    stopped: order.stopped || (lines.length > 0 && lines.every(({ state }) => state === 'stopped')),
    async creative(id) {
      creatives ??= useReconciler(agent, signal, (reader, call) => reader.readCreatives(call, order));
      const name = (await creatives).find((creative) => creative.id === id)?.name ?? id;
      return { name, contentHash: markerIn(name) };
    },
  };
}

/** Of two lines with one package's id, the one that an adapter would keep. */
export function lineOf({ lines }: HeldOrder, packageId: string): MarkedLine | undefined {
  const own = lines.filter((line) => line.packageId === packageId);
  return own.find(({ state }) => state !== 'stopped') ?? own[0];
}

/** It serves, or will when its flight begins. */
export const isServing = ({ state, creatives, endTime }: MarkedLine): boolean =>
  state === 'live' && creatives.length > 0 && (!endTime || Date.parse(endTime) > Date.now());
