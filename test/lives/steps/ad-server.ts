import type { FakeRequest } from '../../ad-servers/fake-server.ts';
import type { LineEdit } from '../ad-servers/ad-server.ts';
import { DAY, dayIn, HOUR, MINUTE, spoken } from '../days.ts';
import { anyOf, chance, touch, unfinished } from '../scene.ts';
import type { Scene, Step } from '../scene.ts';
import { costOf, deliveredOf, isConnected, isOver, packagesOf, sum, underWay, unitsOf } from '../story.ts';
import type { Outage, Package } from '../story.ts';
import { canServe, serve, unitsLeft } from '../traffic.ts';
import { read } from './buyers.ts';
import { enterDelivery } from './staff.ts';

async function publish(scene: Scene, pkg: Package) {
  if (scene.server.api) scene.server.api.report(pkg.line!.id, deliveredOf(pkg));
  else await enterDelivery(scene, pkg);
}

export async function passUntil(scene: Scene, to: number) {
  const { story, random, clock } = scene;
  const [from, served] = [story.now, [] as string[]];
  clock.moveTo((story.now = to));
  for (const pkg of packagesOf(story)) {
    const added = serve(
      story,
      pkg,
      from,
      to,
      random.pick([0, 0.7, 1, 1, 1.3, 2, 4]),
      random.pick([0, 0, 0.05]),
    );
    if (pkg.line && (added.length > 0 || story.byHand)) await publish(scene, pkg);
    if (added.length === 0) continue;
    served.push(`${pkg.label} serves ${sum(added.map((each) => unitsOf(pkg.model, each)))}`);
    // A goal that a person has yet to enter was worked out before these figures existed.
    const late = story.byHand && (story.busy || !isConnected(story, pkg.buy));
    if (late) pkg.lateUnits += sum(added.map((each) => unitsOf(pkg.model, each)));
  }
  touch(
    scene,
    unfinished(scene).filter((buy) => buy.end <= to || buy.adapter === 'mock'),
  );
  return [`Time passes until ${spoken(to)}`, ...served].join('; ');
}

export const passTime: Step = (scene) => {
  const { story, random } = scene;
  const buy = anyOf(scene, unfinished(scene));
  if (story.buys.length === 0) return undefined;
  const nearEnd = buy && buy.end - HOUR > story.now && chance(scene, 0.12);
  return passUntil(scene, nearEnd ? buy.end - HOUR : story.now + random.pick([2, 7, 20, 30, 50, 80]) * HOUR);
};

export const sweep: Step = async (scene) => {
  const { story, seller } = scene;
  if (story.buys.length === 0) return undefined;
  // The clock's sweep first: it must not end a buy that the other has yet to find extended.
  await seller.sweep('sweep-clock', 'sweep-drift');
  story.swept = !story.outage && !seller.isBusy();
  touch(scene, unfinished(scene));
  return 'The agent follows the clock, and compares its buys with the ad server';
};

const withLines = (scene: Scene) =>
  unfinished(scene).flatMap(({ packages }) => packages.filter(({ line }) => line));

export const restate: Step = async (scene) => {
  const pkg = anyOf(
    scene,
    withLines(scene).filter((each) => each.model !== 'flat_rate' && isConnected(scene.story, each.buy)),
  );
  const piece = pkg && anyOf(scene, deliveredOf(pkg));
  if (!pkg || !piece) return undefined;
  const [factor, before] = [scene.random.pick([0.5, 0.9, 1.1]), unitsOf(pkg.model, piece)];
  const counts = {
    impressions: Math.ceil(piece.impressions * factor),
    clicks: Math.ceil(piece.clicks * factor),
  };
  const after = unitsOf(pkg.model, { ...piece, ...counts });
  // A person enters again only a day whose spend has changed.
  if (after === before) return undefined;
  Object.assign(piece, counts);
  piece.revenue *= after / before;
  pkg.restated += Math.abs(after - before);
  pkg.mayFall = true;
  await publish(scene, pkg);
  return `The ad server restates ${before} of ${pkg.label}, served from ${spoken(piece.from)}, as ${after}`;
};

export const omitDay: Step = async (scene) => {
  const { story, server, clock } = scene;
  const pkg = anyOf(
    scene,
    withLines(scene).filter((each) => isConnected(story, each.buy)),
  );
  const piece = pkg && anyOf(scene, deliveredOf(pkg));
  if (!server.api || story.outage || !pkg || !piece) return undefined;
  const day = dayIn(pkg.buy.zone, piece.from);
  await read(scene, pkg.buy);
  server.api.report(
    pkg.line!.id,
    deliveredOf(pkg).filter(({ from }) => dayIn(pkg.buy.zone, from) !== day),
  );
  clock.skip(2 * MINUTE);
  await read(scene, pkg.buy);
  await scene.seller.settle();
  await publish(scene, pkg);
  return `${pkg.buy.label} is read twice, and the second report leaves out ${day} of ${pkg.label}`;
};

/** A step in which staff edit a line on the ad server. They leave alone one that the agent is halfway through changing. */
const editing =
  (edit: (scene: Scene, pkg: Package) => LineEdit | false): Step =>
  (scene) => {
    const { story, server } = scene;
    const editable = withLines(scene).filter(
      ({ line, shown, buy }) =>
        line!.state !== 'archived' &&
        Math.min(line!.end, shown.end) > story.now &&
        shown.state !== 'canceled' &&
        underWay(story, buy).length === 0,
    );
    const pkg = anyOf(scene, editable);
    const change = server.api && !story.busy && pkg && edit(scene, pkg);
    if (!change) return undefined;
    server.api!.edit(pkg.line!.id, change);
    const { state, start, end, goal, cap } = change;
    Object.assign(
      pkg.edited,
      state && { state },
      start && { start },
      end && { end },
      (goal ?? cap) && { goal: goal ?? cap },
    );
    pkg.overridden ||= !state;
    if (state === 'live' && pkg.buy.held) for (const other of pkg.buy.packages) other.held = true;
    if (state === 'live') pkg.buy.held = false;
    if (state) pkg.held = state !== 'live';
    const words =
      state ?? (start ? `start ${spoken(start)}` : end ? `end ${spoken(end)}` : `stop at ${goal ?? cap}`);
    return `Staff make ${pkg.label} ${words} on the ad server`;
  };

export const stopLine = editing((scene, pkg) => {
  const [line, { now }] = [pkg.line!, scene.story];
  const delivering = canServe(line, now, pkg) && line.start < now;
  if (line.state !== 'live' || pkg.edited.state || !scene.server.api!.canPause(line, delivering))
    return false;
  return { state: chance(scene, 0.3) ? 'archived' : 'paused' };
});

export const resumeLine = editing((scene, pkg) => {
  const line = pkg.line!;
  const delivering =
    canServe({ ...line, state: 'live' }, scene.story.now, pkg) && line.start < scene.story.now;
  return line.state === 'paused' && delivering && { state: 'live' };
});

export const moveLine = editing(({ story, random }, { line }) => {
  const { start, end } = line!;
  const days = random.pick([-2, -1, 1, 2, 4]) * DAY;
  if (start > story.now + HOUR && start + days > story.now + HOUR && start + days < end)
    return { start: start + days };
  return end + days > Math.max(start, story.now) + HOUR && { end: end + days };
});

export const resizeLine = editing(({ random }, pkg) => {
  const { goal, cap, price } = pkg.line!;
  const left = unitsLeft(pkg, pkg.line!);
  if (pkg.model === 'flat_rate' || left < 1000 || pkg.edited.goal) return false;
  const more = Math.round(left * random.pick([-0.5, 0.5]));
  return { goal: goal && goal + more, cap: cap && Math.round(cap + costOf(pkg.model, more, price!)) };
});

const FAILING: Record<Outage, RegExp> = {
  everything: /./,
  throttle: /./,
  creatives: /creative|placements$|advertisements/,
  reports: /report|records|instantcounts/,
};
/** More than any quick loop of retries sends, and few enough to end. */
const THROTTLED_REQUESTS = 150;

export function setOutage({ story, server }: Scene, outage?: Outage) {
  story.outage = outage;
  let throttled = 0;
  const faultFor = ({ path }: FakeRequest) => {
    // Google's sign-in is another service, and its library waits in real time before it tries again.
    if (path === '/token') return undefined;
    if (outage === 'throttle') return ++throttled <= THROTTLED_REQUESTS ? 'throttle' : 'failBefore';
    return FAILING[outage!].test(path) ? 'failBefore' : undefined;
  };
  if (server.api) server.api.fake.faultFor = outage && faultFor;
}

export const beginOutage: Step = (scene) => {
  if (!scene.server.api || scene.story.outage || !scene.story.buys.some(({ status }) => !isOver(status)))
    return undefined;
  setOutage(
    scene,
    scene.random.pick(['everything', 'creatives', 'creatives', 'reports', 'throttle'] as const),
  );
  return `The ad server begins to fail: ${scene.story.outage}`;
};

export const endOutage: Step = (scene) => {
  if (!scene.story.outage) return undefined;
  setOutage(scene);
  return 'The ad server recovers';
};
