import type { PlacedCreative } from '../../model/ad-server/records.ts';
import { isLeftToStaff } from '../display-creative.ts';
import { isDryRunId, notOnAdServer } from '../markers.ts';
import type { Api } from './api.ts';
import { edit, mayServe, pauseStopped, retire, start } from './line-item-states.ts';
import { isPaused, OrderItems } from './order-items.ts';
import type { Line } from './order-items.ts';
import { approve } from './orders.ts';
import { idOf } from './resources.ts';
import type { Booked, Named, Package, Size } from './resources.ts';
import { distinctSizes, playsInPlayer, sameSize, sizeOf } from './sizes.ts';

export const COLLECTION = 'lineItems/-/creatives';

export interface Association extends Named {
  lineItem: string;
  creative?: string;
  status?: string;
  manualCreativeRotationWeight?: number;
  sizes?: Size[];
}

/** A weight of 0 means assigned but not shown. */
const shownBy = (pkg: Package): PlacedCreative[] => pkg.creatives.filter(({ weight }) => weight !== 0);

/** By ad-server id, which creatives of the same content share. Those without a weight get the average. */
function weightsOf(pkg: Package): Map<string, number> | undefined {
  const given = shownBy(pkg).flatMap(({ weight }) => weight ?? []);
  if (!given.length) return undefined;
  const average = given.reduce((a, b) => a + b) / given.length;
  const weights = new Map<string, number>();
  for (const { adServerId, weight = average } of shownBy(pkg))
    weights.set(adServerId, (weights.get(adServerId) ?? 0) + weight);
  return weights;
}

/** The line item must expect each creative's size, and rotate by weight for weights to count. */
async function prepare(order: OrderItems, line: Line): Promise<void> {
  const { pkg, item } = line;
  const expected = item.creativePlaceholders.map(({ size }) => size);
  const missing = distinctSizes(
    shownBy(pkg)
      .filter((creative) => !playsInPlayer(creative))
      .map(sizeOf),
  ).filter((size) => !expected.some((other) => sameSize(size, other)));
  const weighted = weightsOf(pkg) !== undefined;
  const edits = {
    ...(missing.length > 0 && {
      creativePlaceholders: [...item.creativePlaceholders, ...missing.map((size) => ({ size }))],
    }),
    ...(weighted !== (item.creativeRotationType === 'WEIGHTED') && {
      creativeRotationType: weighted ? 'WEIGHTED' : pkg.settings.creativeRotation,
    }),
  };
  if (Object.keys(edits).length) await edit(order, line, edits);
}

function associationsOf(api: Api, { pkg, item }: Line): Association[] {
  const weights = weightsOf(pkg);
  const players = item.creativePlaceholders.map(({ size }) => size);
  return [...new Map(shownBy(pkg).map((creative) => [creative.adServerId, creative])).values()].map(
    (creative) => {
      if (isDryRunId(creative.adServerId) && !api.call.dryRun)
        throw notOnAdServer('Ad Manager', 'creative', creative.adServerId);
      return {
        name: `${item.name}/creatives/${creative.adServerId}`,
        lineItem: item.name,
        creative: api.name('creatives', creative.adServerId),
        manualCreativeRotationWeight: weights?.get(creative.adServerId),
        // A video fits any player, whatever its own size.
        sizes: playsInPlayer(creative)
          ? players.filter(({ sizeType }) => sizeType === sizeOf(creative).sizeType)
          : undefined,
      };
    },
  );
}

/** New creatives start before old ones stop, so that a swap leaves no gap. Returns the packages that can serve one. */
async function associate(order: OrderItems, lines: Line[]): Promise<Package[]> {
  const { api } = order;
  const names = lines.filter(({ item }) => !isDryRunId(idOf(item))).map(({ item }) => item.name);
  const held = await api.listAmong<Association>(COLLECTION, 'lineItem', names, {
    key: 'lineItemCreativeAssociations',
  });
  const heldAs = new Map(held.map((association) => [association.name, association]));
  const isActive = ({ name }: Named): boolean => heldAs.get(name)?.status === 'ACTIVE';
  const switchedOff = ({ pkg }: Line, { name }: Association): boolean =>
    heldAs.has(name) && !isActive({ name }) && isLeftToStaff(pkg, idOf({ name }));
  const allowed = new Map(
    lines.map((line) => [line, associationsOf(api, line).filter((one) => !switchedOff(line, one))]),
  );
  // A line item that never started cannot be paused, and its first creative would start it. So that must wait.
  const wanted = [...allowed].flatMap(([line, associations]) =>
    associations.filter((association) => mayServe(line.pkg) || isPaused(line.item) || isActive(association)),
  );
  for (const { name, manualCreativeRotationWeight } of wanted) {
    const there = heldAs.get(name);
    if (
      there &&
      manualCreativeRotationWeight &&
      there.manualCreativeRotationWeight !== manualCreativeRotationWeight
    )
      await api.patch(name, { manualCreativeRotationWeight });
  }
  await api.createAll(
    COLLECTION,
    wanted
      .filter(({ name }) => !heldAs.has(name))
      .map(({ name: _, ...association }) => ({
        parent: association.lineItem,
        lineItemCreativeAssociation: association,
      })),
  );
  await api.act(
    COLLECTION,
    'Activate',
    wanted.filter((each) => heldAs.has(each.name) && !isActive(each)),
  );
  await api.act(
    COLLECTION,
    'Deactivate',
    held.filter((each) => isActive(each) && !wanted.some(({ name }) => name === each.name)),
  );
  return [...allowed].flatMap(([{ pkg }, { length }]) => (length > 0 ? pkg : []));
}

export async function associateCreatives(api: Api, buy: Booked): Promise<void> {
  if (buy.canceled && isDryRunId(buy.ids.orderId)) return;
  const order = await OrderItems.toChange(api, buy.ids, buy);
  await retire(order, order.duplicatesOf(buy.packages));
  await pauseStopped(order, buy.packages);
  const lines = order.linesOf(buy.packages).filter(({ pkg, item }) => !pkg.canceled && !item.archived);
  for (const line of lines) await prepare(order, line);
  const supplied = await associate(order, lines);
  await order.refresh();
  const starting = supplied.filter(mayServe);
  // Only an imported order can still be a draft here.
  if (await approve(order, starting))
    api.call.log.warn({ order: order.name }, 'The order awaits approval in Ad Manager.');
  await start(order, starting);
}
