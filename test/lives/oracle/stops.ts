// Rule 4: stops, and what staff do on the ad server.
import { entriesOf, stateOf } from '../ad-servers/by-hand.ts';
import { HOUR, MINUTE, spoken } from '../days.ts';
import { isConnected, isOpen, isOver, justDone, packagesOf, underWay } from '../story.ts';
import type { Buy, Package, Story } from '../story.ts';
import { canServe } from '../traffic.ts';
import type { Check } from './owed.ts';

const isHeld = ({ held, buy }: Package) => held || buy.held || buy.canceledByStaff;
const serves = ({ now }: Story, pkg: Package) => pkg.line !== undefined && canServe(pkg.line, now, pkg);

const isAskedToStop = ({ requests }: Story, pkg: Package) =>
  requests.some(
    (request) =>
      request.isStop &&
      isOpen(request) &&
      request.buy === pkg.buy &&
      Object.keys(request.sets).some((field) => !field.includes('.') || field.startsWith(pkg.id)),
  );

/** A stop can do no more than be the next thing that a person is asked to enter. */
const isWithPerson = ({ waiting }: Story, { id }: Buy) =>
  waiting.some(
    ({ kind, subjectId, details }) =>
      kind === 'handOff' && subjectId === id && entriesOf(details).some((entry) => stateOf(entry) !== 'live'),
  );

const setsDate = (story: Story, pkg: Package, date: string) =>
  [...justDone(story, pkg.buy), ...underWay(story, pkg.buy)].some(
    ({ sets }) => `${date}_time` in sets || `${pkg.id}.${date}_time` in sets,
  );

export const STOPS: Record<string, Check> = {
  *'4. What staff stopped stays stopped'(story) {
    for (const pkg of packagesOf(story))
      if ((pkg.held || (isHeld(pkg) && pkg.stopped)) && serves(story, pkg)) yield `${pkg.label} serves again`;
  },

  *'4. A pause or cancel waits behind nothing'(story) {
    if (story.outage === 'everything' || story.outage === 'throttle') return;
    for (const pkg of packagesOf(story)) {
      const isWanted = (isHeld(pkg) && !pkg.held && !pkg.stopped) || isAskedToStop(story, pkg);
      if (isWanted && serves(story, pkg) && isConnected(story, pkg.buy) && !isWithPerson(story, pkg.buy))
        yield `${pkg.label} still serves`;
    }
  },

  *'4. Dates moved on the ad server are kept, and adopted whole'(story) {
    for (const pkg of packagesOf(story)) {
      const { label, line, edited, shown, buy } = pkg;
      if (
        !line ||
        buy.endedUnseen ||
        buy.status === 'canceled' ||
        shown.state === 'canceled' ||
        line.state === 'archived'
      )
        continue;
      for (const date of ['start', 'end'] as const) {
        const moved = edited[date];
        if (moved === undefined || setsDate(story, pkg, date)) continue;
        if (Math.abs(line[date] - moved) > MINUTE)
          yield `the ${date} of ${label} was put back to ${spoken(line[date])}`;
        else if (story.swept && isConnected(story, buy))
          yield `the ${date} of ${label} is ${spoken(shown[date])}, and ${spoken(moved)} on the ad server`;
      }
      if (shown.end > buy.end) yield `${label} ends after its buy`;
    }
  },

  *'4. At rest, the ad server holds what the agent says'(story) {
    for (const pkg of story.busy ? [] : packagesOf(story)) {
      const { label, line, edited, shown, buy, model } = pkg;
      const isNews = Object.keys(edited).length > 0 && !(story.swept && isConnected(story, buy));
      if (!line || isNews || underWay(story, buy).length > 0) continue;
      const isStopped = isOver(buy.status) || buy.paused || shown.state !== 'live';
      if (isStopped && serves(story, pkg))
        yield `${label} serves, and is said to be ${isOver(buy.status) || buy.paused ? buy.status : shown.state}`;
      if (isStopped || shown.end <= story.now) continue;
      const wouldServe = canServe({ ...line, state: 'live' }, story.now, pkg) && line.start < story.now;
      if (wouldServe && line.state !== 'live')
        yield `${label} is ${line.state} there, and is said to be live`;
      if (Math.abs(line.end - shown.end) > MINUTE)
        yield `${label} ends at ${spoken(line.end)} there, and is said to end at ${spoken(shown.end)}`;
      if (model !== 'flat_rate' && line.price !== undefined && line.price !== shown.rate)
        yield `${label} is priced at ${line.price} there, not ${shown.rate}`;
    }
  },

  *'4. A change that the ad server fails is tried for an hour'(story) {
    for (const { number, outcome, askedAt, taskId, buy } of story.requests) {
      if (
        outcome?.step !== story.step ||
        outcome.error?.code !== 'SERVICE_UNAVAILABLE' ||
        outcome.at - askedAt >= HOUR
      )
        continue;
      const stopFollows = buy?.creativeReplaced || (buy?.stopAskedAt ?? 0) >= askedAt;
      if (!stopFollows)
        yield `request ${number} was given up after ${(outcome.at - askedAt) / MINUTE} minutes${taskId ? '' : ', in its call'}`;
    }
  },
};

/** An edit that has since been replaced on the ad server is no longer there to be adopted. */
export function noteStops(story: Story) {
  for (const pkg of packagesOf(story)) {
    pkg.stopped = !!isHeld(pkg) && (pkg.stopped || pkg.line?.state !== 'live');
    if (pkg.edited.state !== pkg.line?.state) delete pkg.edited.state;
    for (const date of ['start', 'end'] as const)
      if (pkg.line && Math.abs((pkg.edited[date] ?? pkg.line[date]) - pkg.line[date]) > MINUTE)
        delete pkg.edited[date];
  }
}
