import { isDeepStrictEqual } from 'node:util';
import type { PackageObservation, PackageSnapshot } from '../../model/ad-server/records.ts';
import { flightDays } from '../../model/calendar.ts';
import type { Money } from '../../model/money.ts';
import { budgetOfGoal } from '../budget-of-goal.ts';
import { isDryRunId } from '../markers.ts';
import type { Api } from './api.ts';
import { START_MARGIN_MS } from './line-item-draft.ts';
import { sameMinute } from './line-item-edits.ts';
import { isPaused, isServing, OrderItems } from './order-items.ts';
import type { Line } from './order-items.ts';
import { costOf, fromGoogleMoney, lifetimeUnitsOf, modelOf, rateOf } from './pricing.ts';
import type { Booked } from './resources.ts';

function stateOf({ pkg, item }: Line): PackageObservation['state'] {
  if (isServing(item)) return 'live';
  // Archiving what has ended is tidying up, not canceling.
  if (item.status !== 'COMPLETED' && (item.archived || ['CANCELED', 'DISAPPROVED'].includes(item.status)))
    return 'canceled';
  if (pkg.canceled) return 'canceled';
  // It cannot be resumed without a creative, so it is only waiting for one.
  const awaitsCreatives = item.missingCreatives && !pkg.creatives.length && !item.stats;
  if (isPaused(item) && !awaitsCreatives) return 'paused';
  return pkg.paused ? 'paused' : 'live';
}

/** What the line item would bill in all, when someone has changed that. */
function editedBudget({ pkg, item }: Line, timeZone: string): Money | undefined {
  const { billed, costType } = modelOf(pkg);
  const { startTime, targetEndTime = pkg.endTime } = item;
  const rate = fromGoogleMoney(item.rate);
  const units = billed ? lifetimeUnitsOf(item) : flightDays(startTime, targetEndTime, timeZone);
  if (units === undefined || item.costType !== costType || rate.currency !== pkg.budget.currency)
    return undefined;
  const sameRate = isDeepStrictEqual(rate, rateOf(pkg, startTime, targetEndTime, timeZone));
  if (sameRate && (!billed || units === pkg.goal)) return undefined;
  const budget = budgetOfGoal(pkg, rate, units, billed?.per);
  return isDeepStrictEqual(budget, pkg.budget) ? undefined : budget;
}

function repricing({ pkg, item }: Line): PackageObservation['repriced'] {
  const { billed, costType } = modelOf(pkg);
  const [rate, goal] = [fromGoogleMoney(item.rate), lifetimeUnitsOf(item)];
  const comparable = billed && item.costType === costType && goal !== undefined;
  return comparable && !isDeepStrictEqual(rate, pkg.rate) ? { rate, goal } : undefined;
}

/** A line item made after its package's start begins a little after it was made, which is no edit. */
function movedStart({ pkg, item }: Line): string | undefined {
  if (sameMinute(pkg.startTime, item.startTime)) return undefined;
  const start = Date.parse(item.startTime);
  // One that was made before the start had no reason to begin later.
  const madeInTime = Date.parse(item.createTime ?? '') < Date.parse(pkg.startTime) - 2 * START_MARGIN_MS;
  const moved = madeInTime || start < Date.parse(pkg.startTime) || start > Date.now() + 2 * START_MARGIN_MS;
  return moved ? new Date(start).toISOString() : undefined;
}

export async function readStatus(api: Api, buy: Booked): Promise<PackageObservation[]> {
  if (isDryRunId(buy.ids.orderId)) return [];
  const order = await OrderItems.read(api, buy.ids);
  // An order that this user may no longer see lists nothing, and must not be taken for canceled.
  if (!order.all.length) await api.get(order.name);
  const { timeZone } = await api.network();
  return buy.packages.flatMap((pkg): PackageObservation[] => {
    const item = order.of(pkg.id);
    if (!item) return order.isBooked(pkg.id) ? [{ packageId: pkg.id, state: 'canceled' }] : [];
    const budget = editedBudget({ pkg, item }, timeZone);
    const repriced = repricing({ pkg, item });
    const startTime = movedStart({ pkg, item });
    const end = item.targetEndTime;
    const endTime = end && !sameMinute(pkg.endTime, end) && new Date(end).toISOString();
    return [
      {
        packageId: pkg.id,
        state: stateOf({ pkg, item }),
        ...(budget && { budget }),
        ...(repriced && { repriced }),
        ...(startTime && { startTime }),
        ...(endTime && { endTime }),
      },
    ];
  });
}

export async function readSnapshots(api: Api, buy: Booked): Promise<PackageSnapshot[]> {
  const order = await OrderItems.read(api, buy.ids);
  const { timeZone } = await api.network();
  return order.linesOf(buy.packages).map(({ pkg, item: { stats, startTime } }) => {
    const counts = {
      impressions: Number(stats?.impressionsDelivered ?? 0),
      clicks: Number(stats?.clicksDelivered ?? 0),
      viewableImpressions: Number(stats?.viewableImpressionsDelivered ?? 0),
      completedViews: Number(stats?.videoCompletionsDelivered ?? 0),
    };
    const until = new Date(Math.min(Date.now(), Date.parse(pkg.endTime))).toISOString();
    const days = counts.impressions ? flightDays(startTime, until, timeZone) : 0;
    const { impressions, clicks } = counts;
    return { packageId: pkg.id, impressions, clicks, spend: costOf(pkg, counts, days, timeZone) };
  });
}
