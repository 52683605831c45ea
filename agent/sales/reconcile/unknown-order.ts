import type { Agent } from '../../agent.ts';
import type { MarkedLine } from '../../model/ad-server/reconciler.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import type { Advertiser } from '../../model/buyer.ts';
import { isTraceable, timeOf } from '../../model/traceable-ids.ts';
import { isServing, lineOf, useReconciler } from '../buys/marked-order.ts';
import type { HeldOrder } from '../buys/marked-order.ts';
import { describeLine, withLines } from './adopt-lines.ts';
import { Facts } from './facts.ts';
import { found, Obstacle } from './finding.ts';
import type { Adoption, Found } from './finding.ts';
import { advertisersOf, holderOf, madeFor } from './owner.ts';
import { soldPackage } from './sold-package.ts';

/** A stopped line is kept for what it delivered, but is not worth a question. */
async function packageFor(
  agent: Agent,
  advertiser: Advertiser,
  line: MarkedLine,
  facts: Facts,
): Promise<Package | undefined> {
  if (line.state !== 'stopped') return soldPackage(agent, advertiser, line, facts);
  return soldPackage(agent, advertiser, line, new Facts()).catch((error: unknown) => {
    if (error instanceof Obstacle) return undefined;
    throw error;
  });
}

async function adoptOrder(
  agent: Agent,
  held: HeldOrder,
  advertisers: Advertiser[],
  facts: Facts,
): Promise<Adoption | undefined> {
  const { buyId: id, poNumber, orderId } = held.order;
  const lines = held.lines.filter((line) => lineOf(held, line.packageId) === line);
  if (lines.length === 0) throw new Obstacle('It has no lines, so its booking was never finished.');
  const holder = await holderOf(agent, held, advertisers, facts);
  // Any of them will do to learn what else must be asked.
  const advertiser = holder?.advertiser ?? advertisers[0]!;
  const sold: [MarkedLine, Package][] = [];
  let whole = true;
  for (const line of lines) {
    const pkg = await packageFor(agent, advertiser, line, facts);
    if (pkg) sold.push([line, pkg]);
    else if (line.state !== 'stopped') whole = false;
  }
  const first = sold[0]?.[1];
  if (!holder || !first || !whole) return undefined;
  const blank: MediaBuy = {
    id,
    advertiserId: advertiser.id,
    accountId: holder.account?.id,
    sandbox: false,
    status: 'pending_creatives',
    revision: 0,
    currency: first.budget.currency,
    startTime: first.startTime,
    endTime: first.endTime,
    paused: false,
    timeZone: agent.config.timeZone,
    brand: holder.brand,
    terms: poNumber ? { po_number: poNumber } : {},
    packages: [],
    adapter: agent.adapter.name,
    adServer: { orderId, packages: {} },
    createdAt: timeOf(id),
    updatedAt: timeOf(id),
  };
  return { was: blank, buy: await withLines(agent, blank, held, sold), account: holder.account };
}

function seenOf({ order, lines }: HeldOrder, problem: string) {
  const held = lines.map((line) => ` Line ${describeLine(line)}.`).join('');
  return {
    kind: 'unknown_order' as const,
    mediaBuyId: order.buyId,
    orderId: order.orderId,
    summary: `Order "${order.name}" ${problem}.${held}`,
    serving: lines.some(isServing),
  };
}

export function duplicateOrder(held: HeldOrder, keptId: string): Promise<Found> {
  const seen = seenOf(held, `has the same marker as order ${keptId}`);
  const obstacle = 'A media buy has one order. This one may be a copy that someone made there.';
  // A copy keeps the marker, whoever made it and for whom.
  return found({ ...seen, obstacle, unproven: true }, { stop: { order: held.order } });
}

/** Nothing for an order that is under another tenant's advertiser. */
export async function unknownOrder(agent: Agent, signal: AbortSignal, held: HeldOrder): Promise<Found[]> {
  const { order } = held;
  const name = await useReconciler(agent, signal, (reader, call) => reader.readAdvertiserName(call, order));
  const advertisers = await advertisersOf(agent, order, name);
  const unproven = !isTraceable(order.buyId);
  const tenant = madeFor(name)?.tenant ?? agent.config.name;
  if (unproven && advertisers.length === 0 && tenant !== agent.config.name) return [];
  const means = {
    adopt: (facts: Facts) => adoptOrder(agent, held, advertisers, facts),
    stop: { order },
    traced: { buyId: order.buyId },
  };
  return [await found({ ...seenOf(held, `of "${name}" is not in the books`), unproven }, means)];
}
