import type { MarkedLine } from '../../model/ad-server/reconciler.ts';
import { livePackages, released } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import type { Creative } from '../../model/creative.ts';
import { termsOf } from '../books/terms.ts';
import type { AdServerOfBuy } from '../buys/ad-buy.ts';
import { lineOf } from '../buys/marked-order.ts';
import type { HeldOrder } from '../buys/marked-order.ts';
import { toAdCreative } from '../creatives/ad-creative.ts';

/** The package, holding a library's creative as one that its line already serves. */
export async function withServedCreative(
  adServer: AdServerOfBuy,
  pkg: Package,
  creative: Creative,
  served: MarkedLine['creatives'][number],
): Promise<Package> {
  const original = toAdCreative(creative, pkg.formats);
  const converted = await adServer('convertCreative', async (server, call) =>
    server.convertCreative?.(call, original),
  );
  const { id, contentHash } = original;
  const assigned = pkg.assignments.find(({ creativeId }) => creativeId === id);
  const weight = served.weight ?? (assigned?.weight || undefined);
  const assignment = { creativeId: id, weight, assignedAt: assigned?.assignedAt ?? new Date().toISOString() };
  return {
    ...pkg,
    assignments: assigned
      ? pkg.assignments.map((one) => (one === assigned ? assignment : one))
      : [...pkg.assignments, assignment],
    placed: [
      ...pkg.placed.filter((placed) => placed.id !== id),
      { ...(converted ?? original), id, contentHash, weight, adServerId: served.id },
    ],
  };
}

export const withStoppedLine = (pkg: Package): Package => ({
  ...released(pkg),
  cancellation: {
    canceled_at: new Date().toISOString(),
    canceled_by: 'seller',
    reason: 'Canceled on the ad server.',
  },
});

/** When it was paused or stopped is lost. It counts as serving until now, since a day with no delivery earns nothing. */
const withPast = (buy: MediaBuy, pkg: Package): Package => ({
  ...pkg,
  termsHistory: termsOf({ ...buy, status: 'active' }, pkg).slice(0, 1),
});

/** Ties packages that are new to the books to the lines that already serve them, paused or stopped as those are. */
export function tiedToLines(buy: MediaBuy, held: HeldOrder, packageIds: string[]): MediaBuy {
  const lines = new Map(packageIds.map((id) => [id, lineOf(held, id)]));
  const ids = Object.fromEntries([...lines].flatMap(([id, line]) => (line ? [[id, line.lineId]] : [])));
  const isPaused = ({ id }: Package): boolean => lines.get(id)?.state === 'paused';
  const tied = {
    ...buy,
    adServer: {
      ...buy.adServer,
      orderId: held.order.orderId,
      packages: { ...buy.adServer.packages, ...ids },
    },
    packages: buy.packages.map((pkg) => {
      const line = lines.get(pkg.id);
      if (line?.state === 'stopped') return withStoppedLine(withPast(buy, pkg));
      return line?.creatives.length ? withPast(buy, pkg) : pkg;
    }),
    // It serves, even if the library has lost what it serves.
    status:
      buy.status === 'pending_creatives' && [...lines.values()].some((line) => line?.creatives.length)
        ? ('pending_start' as const)
        : buy.status,
  };
  const running = livePackages(tied).filter(({ paused }) => !paused);
  if (buy.paused || !running.some(isPaused)) return tied;
  // Who paused it is lost. It may have been staff, so only they can resume it.
  if (running.every(isPaused)) return { ...tied, paused: true, heldBySeller: true };
  return {
    ...tied,
    packages: tied.packages.map((pkg) =>
      running.includes(pkg) && isPaused(pkg) ? { ...pkg, paused: true, heldBySeller: true } : pkg,
    ),
  };
}
