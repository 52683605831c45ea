import type { AdBuy, AdPackage, PackageObservation } from '../../model/ad-server/records.ts';
import { livePackages, rateOf, released } from '../../model/buy.ts';
import type { Cancellation, MediaBuy, Package } from '../../model/buy.ts';
import { sameJson } from '../../model/json.ts';
import { withLostBid } from '../books/lost-bid.ts';
import { compare, larger, money, smaller, upToWholeCoins } from '../../model/money.ts';
import { usageOf } from '../books/standing.ts';
import type { Standing } from '../books/standing.ts';
import { isFlatRate } from '../buys/goal.ts';

type State = PackageObservation['state'];

/** What differs only because a change of ours has arrived in part is nobody's edit. */
export function withoutOurs(
  observations: PackageObservation[],
  held: AdBuy,
  attempts: AdBuy[],
): PackageObservation[] {
  const stateOf = ({ canceled, paused }: AdPackage): State =>
    canceled ? 'canceled' : paused ? 'paused' : 'live';
  return observations.map((seen) => {
    const was = held.packages.find(({ id }) => id === seen.packageId);
    const sent = attempts.flatMap(({ packages }) => packages.filter(({ id }) => id === seen.packageId));
    if (!was || sent.length === 0) return seen;
    const touched = (...fields: (keyof AdPackage)[]): boolean =>
      sent.some((pkg) => fields.some((field) => !sameJson(pkg[field], was[field])));
    // A cancel pauses first.
    const ours = sent.some((pkg) => stateOf(pkg) === seen.state || (pkg.canceled && seen.state === 'paused'));
    const datesTouched = touched('startTime', 'endTime');
    return {
      packageId: seen.packageId,
      state: ours ? stateOf(was) : seen.state,
      budget:
        touched('budget', 'rate', 'goal') || (datesTouched && was.goal === undefined)
          ? undefined
          : seen.budget,
      repriced: touched('budget', 'rate', 'goal') ? undefined : seen.repriced,
      startTime: touched('startTime') ? undefined : seen.startTime,
      endTime: touched('endTime') ? undefined : seen.endTime,
    };
  });
}

interface Scene {
  now: string;
  timeZone: string;
  standing: Standing;
}

const instant = (text: string | undefined): string | undefined => text && new Date(text).toISOString();

function withTerms(
  pkg: Package,
  seen: PackageObservation | undefined,
  { standing, ...clock }: Scene,
): Package {
  const endTime = instant(seen?.endTime) ?? pkg.endTime;
  const start = instant(seen?.startTime) ?? pkg.startTime;
  const dated = {
    ...pkg,
    endTime,
    ...(endTime < pkg.endTime && { endSetBySeller: endTime }),
    startTime: start < endTime ? start : new Date(Date.parse(endTime) - 1000).toISOString(),
  };
  const rebid = seen?.repriced && withLostBid(dated, seen.repriced, standing, clock);
  if (rebid) return rebid;
  // A flat rate that is booked by the day comes to more over more days, and still earns only its price.
  if (
    !seen?.budget ||
    (isFlatRate(pkg) && compare(money(seen.budget.amount, pkg.budget.currency), rateOf(pkg)) >= 0)
  )
    return dated;
  // What has been spent stays owed, whatever goal was set afterwards.
  const owed = smaller(usageOf(pkg, standing).spend, pkg.budget);
  // Up, so that the budget pays for the whole of the goal that staff set.
  const budget = upToWholeCoins(larger(money(seen.budget.amount, pkg.budget.currency), owed));
  return compare(budget, pkg.budget) === 0 ? dated : { ...dated, budget, impressions: undefined };
}

/** The flight follows its packages at an edge where one of them has moved. */
function flightAround(buy: MediaBuy, packages: Package[]): Pick<MediaBuy, 'startTime' | 'endTime'> {
  const live = packages.filter(({ cancellation }) => !cancellation);
  const edges = (edge: 'startTime' | 'endTime'): string[] =>
    packages.some((pkg, index) => pkg[edge] !== buy.packages[index]![edge])
      ? live.map((pkg) => pkg[edge]).sort()
      : [];
  return {
    startTime: edges('startTime')[0] ?? buy.startTime,
    endTime: edges('endTime').at(-1) ?? buy.endTime,
  };
}

/** The buy as the ad server holds it. Staff made those edits, so they stand, and what they paused only they can resume. */
export function adopt(
  buy: MediaBuy,
  observations: PackageObservation[],
  { exactPauses, ...scene }: Scene & { exactPauses?: boolean },
): MediaBuy {
  const { now } = scene;
  const cancellation: Cancellation = {
    canceled_at: now,
    canceled_by: 'seller',
    reason: 'Canceled on the ad server.',
  };
  const seen = new Map(observations.map((observation) => [observation.packageId, observation]));
  const live = livePackages(buy);
  const stateOf = ({ id, paused }: Package): State =>
    seen.get(id)?.state ?? (paused || buy.paused ? 'paused' : 'live');
  if (live.length > 0 && live.every((pkg) => stateOf(pkg) === 'canceled'))
    return { ...buy, status: 'canceled', cancellation, packages: buy.packages.map(released) };
  // Some ad servers show a package that waits for creatives, or has ended, as live or as paused, whatever was asked.
  const telling = live.filter(
    (pkg) =>
      stateOf(pkg) !== 'canceled' &&
      (exactPauses || (pkg.placed.length > 0 && (instant(seen.get(pkg.id)?.endTime) ?? pkg.endTime) > now)),
  );
  const allPaused = telling.every((pkg) => stateOf(pkg) === 'paused');
  const paused = buy.paused ? allPaused : allPaused && telling.some((pkg) => !pkg.paused);
  const packages = buy.packages.map((pkg): Package => {
    if (pkg.cancellation) return pkg;
    if (stateOf(pkg) === 'canceled') return { ...released(pkg), cancellation };
    const edited = withTerms(pkg, seen.get(pkg.id), scene);
    if (paused || !telling.includes(pkg)) return edited;
    const stopped = stateOf(pkg) === 'paused';
    const byStaff = pkg.heldBySeller || (!pkg.paused && (!buy.paused || buy.heldBySeller));
    return { ...edited, paused: stopped, heldBySeller: (stopped && byStaff) || undefined };
  });
  return {
    ...buy,
    ...flightAround(buy, packages),
    paused,
    heldBySeller: paused && (buy.heldBySeller || !buy.paused),
    packages,
  };
}
