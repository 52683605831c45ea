import { AdapterError } from '../../model/ad-server/errors.ts';
import { failedWith } from './failures.ts';
import { reservationFlagsOf } from './line-item-draft.ts';
import type { Edits } from './line-item-edits.ts';
import { isInactive, isPaused, isServing } from './order-items.ts';
import type { Line, OrderItems } from './order-items.ts';
import type { LineItem, Package } from './resources.ts';

export const mayServe = ({ paused, canceled }: Package): boolean => !paused && !canceled;

export function pause(order: OrderItems, items: LineItem[]): Promise<void> {
  return order.act('Pause', items.filter(isServing), (item) => !isServing(item));
}

export function pauseStopped(order: OrderItems, packages: Package[]): Promise<void> {
  const stopped = order.linesOf(packages.filter((pkg) => !mayServe(pkg)));
  return pause(
    order,
    stopped.map(({ item }) => item),
  );
}

/** Ad Manager has no cancel. This stops the items, frees their inventory and puts them away. */
export async function retire(order: OrderItems, items: LineItem[]): Promise<void> {
  const names = new Set(items.map(({ name }) => name));
  const left = (): LineItem[] =>
    order.among(names).filter(({ archived, status }) => !archived && status !== 'COMPLETED');
  await pause(order, left());
  const reserving = left().filter(
    (item) => item.status === 'PAUSED' && item.reservationStatus === 'RESERVED',
  );
  await order.act('Release', reserving, () => true);
  await order.act('Archive', left(), ({ archived }) => archived === true);
}

function unlessCreativesMissing(error: unknown): void {
  if (!failedWith(error, 'HAS_NO_ACTIVE_CREATIVES')) throw error;
}

/** One at a time, since each has its own flags. One that has no creatives stays as it is. */
export async function resume(order: OrderItems, packages: Package[]): Promise<void> {
  for (const { pkg, item } of order.linesOf(packages.filter(mayServe))) {
    if (!isPaused(item)) continue;
    const { allowOverbook } = reservationFlagsOf([pkg]);
    await order
      .act('Resume', [item], (resumed) => !isPaused(resumed), { allowOverbook })
      .catch(unlessCreativesMissing);
  }
}

/** For packages that have creatives. Some networks do not start a line item by themselves. */
export async function start(order: OrderItems, packages: Package[]): Promise<void> {
  const items = (): LineItem[] => order.linesOf(packages).map(({ item }) => item);
  await resume(order, packages);
  await order.act('Activate', items().filter(isInactive), () => true).catch(unlessCreativesMissing);
  if (!order.api.call.dryRun && items().some((item) => isInactive(item) || isPaused(item)))
    throw new AdapterError('retry', 'Ad Manager is still preparing the creatives.');
}

/** Some reservations can be changed only while paused. */
export async function edit(order: OrderItems, { pkg, item }: Line, edits: Edits): Promise<void> {
  const flags = Object.entries(reservationFlagsOf([pkg])).filter(([, set]) => set);
  const patch = (): Promise<void> => order.api.patch(item.name, { ...edits, ...Object.fromEntries(flags) });
  try {
    await patch();
  } catch (error) {
    if (!failedWith(error, 'UPDATE_RESERVATION_NOT_ALLOWED') || !isServing(item)) throw error;
    await pause(order, [item]);
    try {
      await patch();
    } finally {
      await resume(order, [pkg]);
    }
  }
}
