import { isDeepStrictEqual } from 'node:util';
import type { AdvertiserCall } from '../../model/ad-server/contract.ts';
import type { AdServerIds, HandOff } from '../../model/ad-server/records.ts';
import { isDryRunId, packagesAfterUpdate, unknownId } from '../markers.ts';
import type { Api } from './api.ts';
import { refusal } from './failures.ts';
import { draftLineItem } from './line-item-draft.ts';
import type { Terms } from './line-item-draft.ts';
import { editsOf } from './line-item-edits.ts';
import type { Edits } from './line-item-edits.ts';
import { edit, pauseStopped, resume, retire } from './line-item-states.ts';
import { OrderItems } from './order-items.ts';
import type { Line } from './order-items.ts';
import { approve, checkOrder, createOrder, discardOrders, findOrders, retireOrder } from './orders.ts';
import { idOf } from './resources.ts';
import type { Booked, Buy, Order, Package } from './resources.ts';

async function draftAll(api: Api<AdvertiserCall>, buy: Buy, packages: Package[]): Promise<(() => Terms)[]> {
  const drafts = [];
  for (const pkg of packages) drafts.push(await draftLineItem(api, buy, pkg));
  return drafts;
}

export async function createBuy(api: Api<AdvertiserCall>, buy: Buy): Promise<AdServerIds | HandOff> {
  await checkOrder(api, buy);
  const packages = buy.packages.filter(({ canceled }) => !canceled);
  const [found, ...duplicates] = await findOrders(api, buy);
  const read = (name: string): Promise<OrderItems> =>
    OrderItems.read(api, { orderId: idOf({ name }), packages: {} });
  const begun = found && (await read(found.name));
  // Drafted before the order is made, so that a refusal leaves nothing behind.
  const missing = packages.filter(({ id }) => !begun?.of(id) || begun.of(id)?.archived);
  const drafts = await draftAll(api, buy, missing);
  await discardOrders(api, duplicates);
  const order = begun ?? (await read((await createOrder(api, buy)).name));
  await order.add(drafts.map((draft) => draft()));
  await retire(order, order.duplicatesOf(packages));
  return (await approve(order, packages)) ?? order.idsOf(packages);
}

export async function abandonBuy(api: Api, buy: Buy): Promise<void> {
  await discardOrders(api, await findOrders(api, buy));
}

/** Brings back what an earlier attempt canceled, when that change is being undone. */
async function restore(order: OrderItems, packages: Package[], previous: Buy): Promise<void> {
  const wasStopped = ({ id }: Package): boolean =>
    previous.packages.find((pkg) => pkg.id === id)?.canceled ?? true;
  const archived = (): Line[] =>
    order.linesOf(packages.filter(wasStopped)).filter(({ item }) => item.archived);
  if (!archived().length) return;
  if ((await order.api.get<Order>(order.name)).archived) {
    await order.api.act('orders', 'Unarchive', [order]);
    await order.refresh();
  }
  await order.act(
    'Unarchive',
    archived().map(({ item }) => item),
    (item) => !item.archived,
  );
}

const hasCreativesOf = (pkg: Package, { creatives }: Package): boolean =>
  creatives.every(({ adServerId }) => pkg.creatives.some((other) => other.adServerId === adServerId));

/** True of a change that a line item which no longer serves already fulfils. */
const asksNothing = (pkg: Package, before: Package): boolean =>
  hasCreativesOf(before, pkg) &&
  isDeepStrictEqual(pkg, { ...before, creatives: pkg.creatives, paused: before.paused || pkg.paused });

const earlier = (previous: Buy, pkg: Package): Package =>
  previous.packages.find(({ id }) => id === pkg.id) ?? pkg;

async function planEdits(
  api: Api<AdvertiserCall>,
  order: OrderItems,
  packages: Package[],
  previous: Buy,
): Promise<[Line, Edits][]> {
  const plan: [Line, Edits][] = [];
  for (const pkg of packages) {
    const before = earlier(previous, pkg);
    const item = order.of(pkg.id);
    if (item && !item.archived) {
      const edits = await editsOf(api, pkg, before, item);
      if (Object.keys(edits).length) plan.push([{ pkg, item }, edits]);
    } else if (order.isBooked(pkg.id) && !asksNothing(pkg, before)) {
      throw refusal(
        'INVALID_STATE',
        `The publisher removed the line item of package ${pkg.id} in Ad Manager.`,
      );
    }
  }
  return plan;
}

async function cancelBuy(api: Api, buy: Booked, previous: Buy): Promise<AdServerIds> {
  if (api.call.dryRun || !isDryRunId(buy.ids.orderId))
    await retireOrder(await OrderItems.toChange(api, buy.ids, previous));
  return buy.ids;
}

export async function stop(api: Api, buy: Booked): Promise<void> {
  if (buy.canceled) {
    await cancelBuy(api, buy, buy);
    return;
  }
  const order = await OrderItems.toChange(api, buy.ids, buy);
  const lost = buy.packages.find(
    ({ id, paused, canceled }) => (paused || canceled) && !order.isBooked(id) && !order.of(id),
  );
  await pauseStopped(order, buy.packages);
  if (lost) throw unknownId(lost);
  await retire(
    order,
    order.linesOf(buy.packages.filter(({ canceled }) => canceled)).map(({ item }) => item),
  );
}

/** What can be refused comes first, and what is hardest to undo comes last. */
export async function updateBuy(
  api: Api<AdvertiserCall>,
  buy: Booked,
  previous: Buy,
): Promise<AdServerIds | HandOff> {
  if (buy.canceled) return cancelBuy(api, buy, previous);
  const order = await OrderItems.toChange(api, buy.ids, previous);
  const packages = packagesAfterUpdate(buy, previous);
  const kept = packages.filter(({ canceled }) => !canceled);
  const dropped = packages.filter(({ canceled }) => canceled);
  const added = kept.filter(({ id }) => !order.isBooked(id));

  await restore(order, kept, previous);
  const drafts = await draftAll(
    api,
    buy,
    added.filter(({ id }) => !order.of(id)),
  );
  const plan = await planEdits(api, order, kept, previous);
  await order.add(drafts.map((draft) => draft()));
  await retire(order, order.duplicatesOf(packages));
  const handOff = await approve(order, added);
  if (handOff) return handOff;

  await pauseStopped(order, packages);
  for (const [line, edits] of plan) await edit(order, line, edits);
  if (plan.length && !api.call.dryRun) {
    // More budget or time restarts a line item that had completed.
    await order.refresh();
    await pauseStopped(order, kept);
  }
  // One that loses a creative is resumed by associateCreatives, once that creative is off.
  await resume(
    order,
    kept.filter((pkg) => hasCreativesOf(pkg, earlier(previous, pkg))),
  );
  await retire(
    order,
    order.linesOf(dropped).map(({ item }) => item),
  );
  return order.idsOf(kept);
}
