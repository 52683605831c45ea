// Rules 3 and 5: what needs a person, and what their decision applies to.
import { MINUTE, spoken } from '../days.ts';
import { isOpen, justDone, packagesOf } from '../story.ts';
import type { Buy, Package, Request, Story } from '../story.ts';
import { committed, creditsOf, figure, owed, roundingOf } from './owed.ts';
import type { Check } from './owed.ts';

/** Staff changed its size on the ad server. Where a flat rate is billed by the day, its dates are its size. */
const isResized = ({ packages }: Buy) =>
  packages.some(
    ({ wasEdited = {}, model }) =>
      wasEdited.goal ?? (model === 'flat_rate' && (wasEdited.start ?? wasEdited.end)),
  );
const buysMore = ({ packages }: Buy) =>
  packages.some(
    ({ was, shown, model }) =>
      !was || shown.budget > was.budget || (model === 'flat_rate' && shown.end > was.end),
  );
const setsBudget = (done: Request[], { id }: Package) => done.filter(({ sets }) => `${id}.budget` in sets);
const overlap = (a: Request, b: Request) =>
  Object.keys(a.sets).find((field) => field in b.sets && !field.endsWith('.creatives'));

function* differences({ approved, body }: Request, { packages, end }: Buy) {
  const isApart = (told: string, held: number) => Math.abs(Date.parse(told) - held) > MINUTE;
  if (isApart(approved.endTime, end))
    yield `an end of ${spoken(Date.parse(approved.endTime))}, not ${spoken(end)}`;
  for (const { id, label, shown } of packages) {
    const seen = approved.packages.find(({ package_id }: any) => package_id === id);
    if (shown.state === 'canceled') continue;
    if (!seen) yield `no package ${label}`;
    else if (seen.budget !== shown.budget) yield `${label} at ${seen.budget}, not ${shown.budget}`;
    else if (Number(seen.rate.amount) !== shown.rate)
      yield `${label} priced at ${seen.rate.amount}, not ${shown.rate}`;
    else if (isApart(seen.end_time, shown.end))
      yield `${label} ending at ${spoken(Date.parse(seen.end_time))}, not ${spoken(shown.end)}`;
    else if (!body.brand && String(seen.targeting_overlay?.geo_countries ?? '') !== shown.countries)
      yield `${label} in other countries`;
  }
}

const laterThan = ({ requests }: Story, request: Request) =>
  requests.filter(
    ({ buy, number, outcome }) => buy === request.buy && number > request.number && outcome && !outcome.error,
  );

export const REVIEW: Record<string, Check> = {
  *'3. No more than reviewAbove is committed unreviewed'(story) {
    for (const buy of story.buys) {
      const done = justDone(story, buy);
      if (done.length === 0 || done.some(({ approved }) => approved) || isResized(buy) || buy.dryRun)
        continue;
      const { now, before } = committed(story, buy);
      const limit = Math.max(
        ...done.flatMap(({ settings }) => settings.map(({ reviewAbove }) => reviewAbove)),
      );
      // What was served while a person had the change in hand could not be known when it was judged.
      const late = buy.packages.some(({ lateUnits }) => lateUnits > 0);
      if (!late && now > Math.max(limit, before) + roundingOf(story))
        yield `${buy.label} went from ${figure(before)} to ${figure(now)}, over ${limit}`;
    }
  },

  *'3. Money that is spent is not moved'(story) {
    for (const pkg of packagesOf(story)) {
      const { was, shown, label } = pkg;
      const asked = setsBudget(justDone(story, pkg.buy), pkg);
      if (!was || shown.budget >= was.budget || asked.length === 0 || pkg.lateUnits > 0) continue;
      const [spent] = owed(story, { ...pkg, shown: was });
      if (shown.budget < spent - roundingOf(story))
        yield `${label} had spent ${figure(spent + creditsOf(pkg))}, and its budget became ${shown.budget}`;
    }
  },

  *'3. A person decides on a raise once the product is off sale or dearer'(story) {
    for (const pkg of packagesOf(story)) {
      const { was, shown, productId, label } = pkg;
      const asked = setsBudget(justDone(story, pkg.buy), pkg);
      if (!was || shown.budget <= was.budget || asked.length === 0 || isResized(pkg.buy)) continue;
      const needsPerson = ({ settings }: Request) =>
        settings.every(
          ({ prices, expiries }) =>
            productId in expiries || prices[productId]! > Math.max(shown.rate, was.rate),
        );
      if (asked.every((request) => !request.approved && needsPerson(request)))
        yield `${label} was raised from ${was.budget} to ${shown.budget} at ${shown.rate}`;
    }
  },

  *'5. A decision applies to what the person saw'(story) {
    for (const request of justDone(story)) {
      if (!request.approved || justDone(story, request.buy).length > 1) continue;
      // What needs nobody's approval by now may be carried out as it then stands.
      const { now, before } = committed(story, request.buy!);
      const isLonger = request.buy!.packages.some(
        ({ model, was, shown }) => model === 'flat_rate' && was && shown.end > was.end,
      );
      if (now <= story.settings.reviewAbove || (now <= before && !isLonger)) continue;
      for (const difference of differences(request, request.buy!))
        yield `request ${request.number} was approved with ${difference}`;
    }
  },

  *'5. Only a version that a person approved serves'({ settings, lines, approvedCreatives }) {
    for (const version of settings.reviewsCreatives ? lines.flatMap(({ creatives }) => creatives) : [])
      if (!approvedCreatives.has(version)) yield `${version} is on the ad server`;
  },

  *'5. An approval books nothing for a buyer who may no longer buy'(story) {
    for (const { barred, number, buy } of justDone(story))
      if (barred && buysMore(buy!)) yield `request ${number} was carried out`;
  },

  *'5. A later request withdraws the one that it replaces'(story) {
    for (const request of story.requests) {
      const isDone = justDone(story).includes(request);
      if (!request.buy || !(isDone || (isOpen(request) && request.inReview))) continue;
      for (const later of laterThan(story, request)) {
        const field = overlap(request, later);
        if (
          field &&
          (!isDone || later.outcome!.step < story.step) &&
          request.sets[field] !== later.sets[field]
        )
          yield `request ${request.number} ${isDone ? 'was carried out' : 'still waits'} after request ${later.number} set ${field.split('.').at(-1)}`;
      }
    }
  },
};
