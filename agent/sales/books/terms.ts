import type { Basis, Terms } from '../../model/books.ts';
import { rateOf } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { sameJson } from '../../model/json.ts';
import { compare } from '../../model/money.ts';
import { basisOf, goalOf, isFlatRate } from '../buys/goal.ts';

const ALWAYS = new Date(0).toISOString();

function termsNow(buy: MediaBuy, pkg: Package, since: string): Terms {
  const { budget, startTime, endTime } = pkg;
  const stopped =
    buy.paused || pkg.paused || (pkg.cancellation ?? buy.cancellation) || buy.status === 'rejected';
  const state = stopped ? 'stopped' : pkg.placed.length > 0 ? 'serving' : 'waiting';
  return { since, rate: rateOf(pkg), budget, goal: goalOf(pkg), startTime, endTime, state };
}

function followedBy(history: Terms[], next: Terms, basis?: Basis): Terms[] {
  const last = history.at(-1);
  if (!last) return [next];
  if (sameJson({ ...last, since: next.since, unitsThatDay: undefined }, next)) return history;
  // Terms that gave way before their flight began priced nothing.
  if (history.every(({ startTime }) => startTime > next.since)) return [next];
  const repriced = compare(last.rate, next.rate) !== 0;
  return [...history, { ...next, unitsThatDay: repriced ? basis?.unitsThatDay : undefined }];
}

/** A stored package's terms, oldest first. What an earlier release changed is dated by the buy's last change. */
export function termsOf(buy: MediaBuy, pkg: Package): Terms[] {
  const stoppedAt = (pkg.cancellation ?? buy.cancellation)?.canceled_at;
  const now = termsNow(buy, pkg, stoppedAt ?? buy.updatedAt);
  const neverRan = buy.status.startsWith('pending') || buy.status === 'rejected';
  return followedBy(
    pkg.termsHistory ?? [{ ...now, since: ALWAYS, state: neverRan ? now.state : 'serving' }],
    now,
  );
}

/** The buy with its new terms entered, as it is to be stored in place of `stored`. */
export function withTermsEntered(stored: MediaBuy, buy: MediaBuy, now: string): MediaBuy {
  const before = new Map(stored.packages.map((pkg) => [pkg.id, termsOf(stored, pkg)]));
  const packages = buy.packages.map((pkg) => {
    // A package that was recovered from the ad server comes with a past.
    const history = before.get(pkg.id) ?? pkg.termsHistory;
    const terms = termsNow(buy, pkg, history ? now : ALWAYS);
    return { ...pkg, termsHistory: followedBy(history ?? [], terms, basisOf(pkg)) };
  });
  return { ...buy, packages };
}

/** Whether delivery has been priced in another way since an instant. */
export function repricedSince(pkg: Package, history: Terms[], instant = ALWAYS): boolean {
  const priceOf = ({ rate, startTime, endTime }: Terms): string =>
    isFlatRate(pkg) ? `${rate.amount} ${startTime} ${endTime}` : rate.amount;
  return history.some(
    (terms, index) => index > 0 && terms.since >= instant && priceOf(terms) !== priceOf(history[index - 1]!),
  );
}

/** When it stopped, or will stop, for good. */
export function endOf(buy: MediaBuy, pkg: Package): string {
  const canceledAt =
    buy.status === 'rejected' ? buy.updatedAt : (pkg.cancellation ?? buy.cancellation)?.canceled_at;
  return canceledAt && canceledAt < pkg.endTime ? canceledAt : pkg.endTime;
}

/** Whether it had a creative and was not paused at any time of its flight up to `now`. */
export function mayHaveServed(buy: MediaBuy, pkg: Package, now: string): boolean {
  return termsOf(buy, pkg).some(
    ({ state, startTime }, index, all) => state === 'serving' && startTime <= (all[index + 1]?.since ?? now),
  );
}
