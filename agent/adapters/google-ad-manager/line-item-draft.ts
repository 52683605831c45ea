import { allowsPriority, PRIORITIES } from '../../../crds/adapters/google-ad-manager.ts';
import type { LineItemType } from '../../../crds/adapters/google-ad-manager.ts';
import type { AdvertiserCall } from '../../model/ad-server/contract.ts';
import type { Api } from './api.ts';
import { refusal } from './failures.ts';
import { displayNameOf } from './names.ts';
import { goalsOf, isPercentageType, lineItemTypeOf, modelOf, rateOf, toGoogleMoney } from './pricing.ts';
import type { Buy, LineItem, Package } from './resources.ts';
import { creativeFieldsOf, isForPlayer } from './sizes.ts';
import { frequencyCapsOf } from './targeting/frequency-caps.ts';
import { targetingOf } from './targeting/index.ts';

/** A start must still be in the future when Google reads it. */
export const START_MARGIN_MS = 120_000;

export const DELIVERY_RATES = { even: 'EVENLY', asap: 'AS_FAST_AS_POSSIBLE', front_loaded: 'FRONTLOADED' };

export function startTimeOf(pkg: Package): string {
  const start = Math.max(Date.parse(pkg.startTime), Date.now() + START_MARGIN_MS);
  if (start < Date.parse(pkg.endTime)) return new Date(start).toISOString();
  throw refusal('INVALID_REQUEST', 'The flight ends before Ad Manager could start it.', 'end_time');
}

/** Flags that hold for one request, and so are sent with each. One request is as strict as its strictest package. */
export function reservationFlagsOf(packages: Package[]): { allowOverbook?: true; skipInventoryCheck?: true } {
  const reserving = packages.filter((pkg) => ['STANDARD', 'SPONSORSHIP'].includes(lineItemTypeOf(pkg)));
  const all = (flag: 'allowOverbook' | 'skipInventoryCheck'): true | undefined =>
    (reserving.length > 0 && reserving.every(({ settings }) => settings[flag])) || undefined;
  return { allowOverbook: all('allowOverbook'), skipInventoryCheck: all('skipInventoryCheck') };
}

/** Only some networks may set a priority, so the type's own is not sent. */
function priorityOf({ settings: { priority } }: Package, type: LineItemType): number | undefined {
  return priority && priority !== PRIORITIES[type].usual && allowsPriority(type, priority)
    ? priority
    : undefined;
}

export type Terms = Omit<LineItem, 'name' | 'status'>;

export function termsOf(pkg: Package, startTime: string, timeZone: string): Terms {
  const lineItemType = lineItemTypeOf(pkg);
  return {
    externalLineItemId: pkg.id,
    lineItemType,
    costType: modelOf(pkg).costType,
    rate: toGoogleMoney(rateOf(pkg, startTime, pkg.endTime, timeZone)),
    ...goalsOf(pkg, lineItemType),
    startTime,
    targetEndTime: pkg.endTime,
    creativeRotationType: pkg.settings.creativeRotation,
    ...creativeFieldsOf(pkg),
  };
}

/** Looks everything up and refuses what cannot be booked. The function that it returns fixes the start. */
export async function draftLineItem(api: Api<AdvertiserCall>, buy: Buy, pkg: Package): Promise<() => Terms> {
  const { settings } = pkg;
  const { timeZone } = await api.network();
  const type = lineItemTypeOf(pkg);
  if (
    (settings.lineItemType ?? type) !== type ||
    (settings.priority && !allowsPriority(type, settings.priority))
  )
    api.call.log.warn(
      { productId: pkg.productId, pricingModel: pkg.pricingModel, lineItemType: type },
      "The product's lineItemType or priority does not suit this package, and was not used.",
    );
  if (pkg.pricingModel === 'cpcv' && !isForPlayer(pkg))
    throw refusal(
      'UNSUPPORTED_FEATURE',
      'Ad Manager bills completed views only for video.',
      'pricing_option_id',
    );
  termsOf(pkg, startTimeOf(pkg), timeZone);
  const fields = {
    displayName: displayNameOf(api.settings.lineItemName, api.call, buy, pkg),
    priority: priorityOf(pkg, type),
    deliveryRateType: isPercentageType(type) ? undefined : DELIVERY_RATES[pkg.pacing],
    roadblockingType: settings.roadblocking,
    appliedLabels: settings.labelIds.map((id) => ({ label: api.name('labels', id) })),
    frequencyCaps: frequencyCapsOf(settings, pkg.targeting.frequency_cap),
    targeting: await targetingOf(api, settings, pkg.targeting, { forPlayer: isForPlayer(pkg) }),
    ...reservationFlagsOf([pkg]),
  };
  return () => ({ ...fields, ...termsOf(pkg, startTimeOf(pkg), timeZone) });
}
