import { isDeepStrictEqual } from 'node:util';
import type { AdvertiserCall } from '../../model/ad-server/contract.ts';
import type { Api } from './api.ts';
import { refusal } from './failures.ts';
import { DELIVERY_RATES, startTimeOf } from './line-item-draft.ts';
import {
  fromGoogleMoney,
  isPercentageType,
  lifetimeGoalOf,
  lifetimeUnitsOf,
  modelOf,
  rateOf,
  toGoogleMoney,
} from './pricing.ts';
import type { LineItem, Package } from './resources.ts';
import { creativeFieldsOf } from './sizes.ts';
import { targetingEditsOf } from './targeting/edits.ts';

/** Field paths and their new values. */
export type Edits = Record<string, unknown>;

/** Ad Manager's own pages keep times to the minute. */
export const sameMinute = (a: string, b: string | undefined): boolean =>
  b !== undefined && Math.abs(Date.parse(a) - Date.parse(b)) <= 60_000;

function goalEdits(pkg: Package, item: LineItem): Edits {
  if (!modelOf(pkg).billed || lifetimeUnitsOf(item) === pkg.goal || item.lineItemType === 'HOUSE') return {};
  if (item.lineItemType === 'SPONSORSHIP') return { secondaryGoals: [lifetimeGoalOf(pkg)] };
  if (!isPercentageType(item.lineItemType)) return { goal: lifetimeGoalOf(pkg) };
  throw refusal('UNSUPPORTED_FEATURE', `A ${item.lineItemType} line item has no budget to change.`, 'budget');
}

/**
 * Money and dates are made to match on our own line items. On imported ones, and for every other field, only
 * what the buyer changed is sent, so that what ad operations set by hand survives.
 */
export async function editsOf(
  api: Api<AdvertiserCall>,
  pkg: Package,
  before: Package,
  item: LineItem,
): Promise<Edits> {
  const changed = (...fields: (keyof Package)[]): boolean =>
    fields.some((field) => !isDeepStrictEqual(pkg[field], before[field]));
  // Not while paused: a pause must not fail on a repair that nobody asked for.
  const ours = item.externalLineItemId === pkg.id && !pkg.paused;
  const edits: Edits = {};

  const bothStarted = Math.max(Date.parse(pkg.startTime), Date.parse(item.startTime)) <= Date.now();
  const moveStart = changed('startTime') && !bothStarted && !sameMinute(pkg.startTime, item.startTime);
  const startTime = moveStart ? startTimeOf(pkg) : item.startTime;
  if (moveStart) edits.startTime = startTime;

  const endMatches = Date.parse(pkg.endTime) === Date.parse(item.targetEndTime ?? '');
  if (changed('endTime') ? !endMatches : ours && !sameMinute(pkg.endTime, item.targetEndTime))
    Object.assign(edits, { targetEndTime: pkg.endTime }, !item.targetEndTime && { endTimeUnlimited: false });

  const { billed, costType } = modelOf(pkg);
  if (changed('goal', 'budget') || (ours && lifetimeUnitsOf(item) !== undefined))
    Object.assign(edits, goalEdits(pkg, item));
  if (ours || changed('rate') || (!billed && changed('startTime', 'endTime'))) {
    const rate = rateOf(pkg, startTime, pkg.endTime, (await api.network()).timeZone);
    if (item.costType !== costType && changed('rate', 'budget'))
      throw refusal(
        'INVALID_STATE',
        `The line item is billed by ${item.costType}, and the package by ${costType}.`,
      );
    if (item.costType === costType && !isDeepStrictEqual(rate, fromGoogleMoney(item.rate)))
      edits.rate = toGoogleMoney(rate);
  }

  if (changed('pacing') && !isPercentageType(item.lineItemType))
    edits.deliveryRateType = DELIVERY_RATES[pkg.pacing];
  if (changed('formats')) Object.assign(edits, creativeFieldsOf(pkg));
  return { ...edits, ...(await targetingEditsOf(api, pkg, before, item)) };
}
