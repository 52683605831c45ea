// What a buyer owes, worked out from what was served. The answer is a range, which is one figure unless noted here.
import { dayIn, piecesOf, ZONES } from '../days.ts';
import { costOf, deliveredOf, isOver, sum, unitsOf } from '../story.ts';
import type { Buy, Package, Range, Story } from '../story.ts';

/** Yields a sentence for each thing that is wrong. */
export type Check = (story: Story) => Iterable<string>;

/** Each day's figure may be rounded to the currency's unit. */
export const roundingOf = ({ settings }: Story) => (settings.currency === 'JPY' ? 50 : 0.5);
export const figure = (amount: number) => String(Math.round(amount * 100) / 100);

export const creditsOf = ({ entries }: Package) =>
  sum(entries.map((entry) => ('credit' in entry ? entry.credit : 0)));
export const dearestOf = (pkg: Package) =>
  Math.max(pkg.shown.rate, ...deliveredOf(pkg).map(({ rate }) => rate[1]));

/** Each unit at the price of its time, up to the budget of its time. A credit may or may not make room for more. */
function metered(pkg: Package, byHand: boolean): Range {
  let [least, most, uncapped] = [0, 0, 0];
  for (const entry of pkg.entries) {
    if ('credit' in entry) {
      most -= entry.credit;
      continue;
    }
    const [low, high] = entry.rate.map((rate) =>
      byHand ? (entry.stated ?? 0) : costOf(pkg.model, unitsOf(pkg.model, entry), rate),
    );
    least = Math.max(least, Math.min(least + low!, entry.budget[0]));
    // A person's figures can come late, when the budget is another.
    most = Math.max(most, Math.min(most + high!, byHand ? Infinity : entry.budget[1]));
    uncapped += high!;
  }
  // A report does not say which units of a day were restated: the dear ones, the cheap ones or the free ones.
  const onePrice = new Set(deliveredOf(pkg).flatMap(({ rate }) => rate)).add(pkg.shown.rate).size === 1;
  const restated = costOf(pkg.model, pkg.restated, dearestOf(pkg));
  const neverCapped = deliveredOf(pkg).every(({ budget }) => uncapped + restated <= budget[0]);
  const doubt = onePrice && neverCapped ? 0 : restated;
  return [Math.min(least, pkg.shown.budget) - creditsOf(pkg) - doubt, most + doubt];
}

/**
 * The rest of the price, evenly over the time that is left. Time that is idle or paused uses up its share and earns
 * nothing. At least it earns while it really serves, and at most for the whole of each day with impressions.
 */
function flat(pkg: Package): Range {
  const price = pkg.shown.rate;
  const servedDays = new Set(
    deliveredOf(pkg).flatMap(({ from }) => ZONES.map((zone) => zone + dayIn(zone, from))),
  );
  // Shares of the price. While the two sides disagree on the dates, it is used up at one of two paces.
  let [least, most, leastLeft, mostLeft] = [0, 0, 1, 1];
  for (const { from, to, start, end, running, served } of pkg.stretches) {
    for (const [since, until] of piecesOf(Math.max(from, start[0]), Math.min(to, end[1]))) {
      const shareUntil = (last: number, first: number) =>
        until < last ? Math.max(0, until - first) / (last - first) : 1;
      const [slow, fast] = [shareUntil(end[1], Math.max(since, start[1])), shareUntil(end[0], since)];
      const hasImpressions = ZONES.some((zone) => servedDays.has(zone + dayIn(zone, since)));
      if (served && running && until <= end[0]) least += leastLeft * slow;
      if ((served || running) && hasImpressions) most += mostLeft * fast;
      leastLeft *= 1 - fast;
      mostLeft *= 1 - slow;
    }
  }
  const lowest = Math.min(price, pkg.shown.budget, ...pkg.stretches.map(({ budget }) => budget));
  // A change is made at some moment within its step.
  const margin = price / 200;
  return [least * lowest - creditsOf(pkg) - margin, Math.min(price, most * price + margin)];
}

/** Only what the agent says is known of the simulator's delivery. */
export const isSimulated = ({ adapter, dryRun }: Buy) => adapter === 'mock' && !dryRun;

export function owed(story: Story, pkg: Package): Range {
  if (pkg.buy.dryRun) return [0, 0];
  if (isSimulated(pkg.buy)) return [Math.min(pkg.shown.spend, pkg.was?.spend ?? 0), pkg.shown.budget];
  const [least, most] = pkg.model === 'flat_rate' && !story.byHand ? flat(pkg) : metered(pkg, story.byHand);
  return [Math.max(0, Math.min(least, pkg.shown.budget)), Math.max(0, Math.min(most, pkg.shown.budget))];
}

/** The budgets of unfinished packages, and what the others earned: at least now, and at most before this step. */
export function committed(story: Story, buy: Buy): { now: number; before: number } {
  const share = (pkg: Package, when: 'shown' | 'was', status?: string) => {
    const shown = pkg[when];
    if (!shown) return 0;
    const ended = when === 'shown' && shown.end <= story.now;
    const isDone = shown.state === 'canceled' || isOver(status) || ended;
    return isDone
      ? owed(story, pkg)[when === 'shown' ? 0 : 1]
      : shown.budget - (when === 'shown' ? creditsOf(pkg) : 0);
  };
  return {
    now: sum(buy.packages.map((pkg) => share(pkg, 'shown', buy.status))),
    before: sum(buy.packages.map((pkg) => share(pkg, 'was', buy.wasStatus))),
  };
}
