import type { BUY_ACTIONS } from '../../../crds/tenant/product-terms.ts';
import { budgetTrend, rateOf } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { sameJson } from '../../model/json.ts';
import { compare, formatMoney } from '../../model/money.ts';

export type Action = (typeof BUY_ACTIONS)[number];

export interface Difference {
  /** AdCP's name for it, where it has one. */
  action?: Action;
  packageId?: string;
  /** For people. */
  text: string;
}

type Flight = Pick<Package, 'startTime' | 'endTime' | 'paused'>;

function* inFlight(was: Flight, is: Flight): Generator<Difference> {
  if (is.paused !== was.paused)
    yield is.paused ? { action: 'pause', text: 'paused' } : { action: 'resume', text: 'resumed' };
  if (is.startTime !== was.startTime)
    yield { action: 'update_flight_dates', text: `start moved to ${is.startTime}` };
  if (is.endTime !== was.endTime)
    yield {
      action: is.endTime > was.endTime ? 'extend_flight' : 'shorten_flight',
      text: `end moved to ${is.endTime}`,
    };
}

function* inPackage(was: Package | undefined, is: Package, totalKept: boolean): Generator<Difference> {
  if (!was)
    return yield {
      action: 'add_packages',
      text: `added, for ${formatMoney(is.budget)} of ${is.product.offer.name}`,
    };
  if (is.cancellation && !was.cancellation) return yield { action: 'remove_packages', text: 'canceled' };
  yield* inFlight(was, is);
  const raised = compare(is.budget, was.budget);
  if (raised !== 0) {
    const action = totalKept ? 'reallocate_budget' : raised > 0 ? 'increase_budget' : 'decrease_budget';
    yield { action, text: `budget changed from ${formatMoney(was.budget)} to ${formatMoney(is.budget)}` };
  }
  if (compare(rateOf(is), rateOf(was)) !== 0) yield { text: `bid changed to ${formatMoney(rateOf(is))}` };
  if (is.pacing !== was.pacing || is.impressions !== was.impressions)
    yield { action: 'update_pacing', text: 'pacing changed' };
  const [{ frequency_cap: oldCap, ...oldTargets }, { frequency_cap: cap, ...targets }] = [
    was.targeting,
    is.targeting,
  ];
  if (!sameJson(oldTargets, targets)) yield { action: 'update_targeting', text: 'targeting changed' };
  if (!sameJson(oldCap, cap)) yield { action: 'update_frequency_caps', text: 'frequency cap changed' };
  if (!sameJson(was.terms, is.terms)) yield { text: 'terms changed' };
  const wanted = ({ assignments }: Package): unknown =>
    assignments.map(({ creativeId, weight }) => [creativeId, weight]);
  if (!sameJson(wanted(was), wanted(is))) {
    const onlyRemoved =
      is.assignments.length < was.assignments.length &&
      is.assignments.every((kept) => was.assignments.some((old) => sameJson(old, kept)));
    yield {
      action: onlyRemoved ? 'remove_creative' : 'update_creative_assignments',
      text: 'creative assignments changed',
    };
  }
  if (!sameJson(was.placed, is.placed)) yield { text: `${is.placed.length} creative(s) on the ad server` };
}

/** What changed between two states of a buy. Product terms, history and the audit trail all read this. */
export function differences(was: MediaBuy, is: MediaBuy): Difference[] {
  if (is.status === 'canceled')
    return [{ action: 'cancel', text: `canceled by the ${is.cancellation?.canceled_by}` }];
  if (is.status === 'rejected') return [{ text: `rejected: ${is.rejectionReason}` }];
  const totalKept = budgetTrend(was, is) === 0;
  const found = [...inFlight(was, is)];
  for (const pkg of is.packages) {
    const before = was.packages.find(({ id }) => id === pkg.id);
    for (const difference of inPackage(before, pkg, totalKept))
      found.push({ ...difference, packageId: pkg.id });
  }
  if (!sameJson(was.terms, is.terms)) found.push({ text: 'invoice details changed' });
  if (!sameJson(was.reportingWebhook, is.reportingWebhook)) found.push({ text: 'reporting webhook changed' });
  return found;
}

/** One line, within the 500 characters that AdCP allows a history entry. */
export function summarise(found: Difference[]): string {
  const line =
    found.map(({ packageId, text }) => (packageId ? `package ${packageId} ${text}` : text)).join('; ') ||
    'nothing changed';
  const sentence = `${line[0]?.toUpperCase()}${line.slice(1)}.`;
  return sentence.length > 500 ? `${sentence.slice(0, 499).toWellFormed()}…` : sentence;
}
