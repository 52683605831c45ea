// Rule 6: a request does all that it says or nothing, and what is finished stays so.
import { MINUTE, spoken } from '../days.ts';
import { isOpen, isOver, justDone, packagesOf } from '../story.ts';
import type { Package, Request, Shown } from '../story.ts';
import { canServe } from '../traffic.ts';
import type { Check } from './owed.ts';

export const FINISHED = '6. A buy that was reported as finished stays finished';

/** For each term of a package, the fields of a request and the edit on the ad server that can change it. */
const CAUSES: [keyof Shown, string[], (keyof Package['edited'])?][] = [
  ['budget', ['budget'], 'goal'],
  ['rate', ['bid_price']],
  ['start', ['start_time'], 'start'],
  ['end', ['end_time'], 'end'],
  ['countries', ['targeting_overlay']],
];

const valueIn = ({ sets }: Request, { id }: Package, field: string) => sets[`${id}.${field}`] ?? sets[field];

export const LEFTOVERS: Record<string, Check> = {
  *'6. A buy changes only by a request that succeeded, or on the ad server'(story) {
    for (const pkg of packagesOf(story)) {
      const { label, was, shown, wasEdited = {} } = pkg;
      const done = justDone(story, pkg.buy);
      if (!was && !done.some(({ body }) => body.brand ?? body.new_packages)) yield `${label} appeared`;
      for (const [term, fields, edit] of was ? CAUSES : []) {
        const isAsked = done.some((request) =>
          fields.some((field) => valueIn(request, pkg, field) !== undefined),
        );
        // A flat rate's price for a day follows from its dates, so the ad server's budget may move with them.
        const isEdited =
          (edit && wasEdited[edit]) || (term === 'budget' && pkg.model === 'flat_rate' && pkg.overridden);
        if (was![term] !== shown[term] && !isAsked && !isEdited)
          yield `the ${term} of ${label} went from ${was![term]} to ${shown[term]}`;
      }
    }
  },

  *'6. A request that succeeded did what it asked'(story) {
    for (const request of justDone(story)) {
      if (justDone(story, request.buy).length > 1) continue;
      for (const pkg of request.buy!.packages.filter(({ shown }) => shown.state !== 'canceled')) {
        const { label, shown, id } = pkg;
        const [budget, bid, end] = ['budget', 'bid_price', 'end_time'].map(
          (field) => request.sets[`${id}.${field}`],
        );
        if (typeof budget === 'number' && budget !== shown.budget)
          yield `${label} has a budget of ${shown.budget}, not ${budget}`;
        if (typeof bid === 'number' && bid !== shown.rate) yield `${label} bids ${shown.rate}, not ${bid}`;
        if (typeof end === 'string' && Math.abs(Date.parse(end) - shown.end) > MINUTE)
          yield `${label} ends at ${spoken(shown.end)}`;
        if (request.sets[`${id}.canceled`] && request.buy!.status !== 'canceled')
          yield `${label} is not canceled`;
      }
      if (request.sets.canceled && request.buy!.status !== 'canceled')
        yield `${request.buy!.label} is ${request.buy!.status}`;
    }
  },

  *'6. A failed request leaves nothing in the library'({ requests, library = [], step }) {
    for (const { number, outcome, inline } of requests)
      for (const version of outcome?.step === step && outcome.error ? inline : [])
        if (library.includes(version)) yield `${version} is there after request ${number}`;
  },

  *'6. A failed request leaves nothing serving'(story) {
    if (story.busy) return;
    const failed = story.requests.filter(({ outcome }) => outcome?.error).flatMap(({ inline }) => inline);
    for (const line of story.lines) {
      const pkg = packagesOf(story).find((each) => each.line === line);
      if (!canServe(line, story.now, pkg)) continue;
      if (!pkg && !story.requests.some(isOpen)) yield `line ${line.id} serves, and is of no package`;
      for (const version of line.creatives) if (failed.includes(version)) yield `${version} serves`;
    }
  },

  *[FINISHED](story) {
    for (const { label, status, wasStatus, packages, endedUnseen } of story.buys) {
      if (isOver(wasStatus) && status !== wasStatus) yield `${label} was ${wasStatus}, and is ${status}`;
      for (const pkg of packages) {
        if (pkg.was?.state === 'canceled' && pkg.shown.state !== 'canceled')
          yield `${pkg.label} is no longer canceled`;
        if (status === 'completed' && !endedUnseen && pkg.line && canServe(pkg.line, story.now, pkg))
          yield `${label} is completed while ${pkg.label} serves`;
      }
    }
  },

  *'6. In the end every buy is finished, and every request answered'({ ended, buys, requests }) {
    if (!ended) return;
    for (const { label, status } of buys) if (!isOver(status)) yield `${label} is ${status}`;
    for (const { number } of requests.filter(isOpen)) yield `request ${number} is open`;
  },
};
