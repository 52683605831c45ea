import type { Line } from './ad-servers/ad-server.ts';
import { dayIn, piecesOf } from './days.ts';
import { costOf, deliveredOf, isOver, sum, underWay, unitsOf } from './story.ts';
import type { Delivered, Package, Range, Story } from './story.ts';

const IMPRESSIONS_PER_CLICK = 200;
const SPONSORED_PER_MS = 0.001;

/** What a line has yet to deliver before its goal or its cap stops it. */
export function unitsLeft(pkg: Package, { goal, cap, price }: Line): number {
  const served = deliveredOf(pkg);
  const toGoal = (goal ?? Infinity) - sum(served.map((each) => unitsOf(pkg.model, each)));
  const toCap =
    cap && price ? (cap - sum(served.map(({ revenue }) => revenue))) / costOf(pkg.model, 1, price) : Infinity;
  return Math.max(0, Math.floor(Math.min(toGoal, toCap) + 1e-6));
}

/** Whether it serves now, or will when its start comes. */
export const canServe = (line: Line, now: number, pkg?: Package) =>
  line.state === 'live' && line.creatives.length > 0 && line.end > now && (!pkg || unitsLeft(pkg, line) > 0);

const rangeOf = (values: unknown[]): Range => {
  const numbers = values.filter((value) => typeof value === 'number');
  return [Math.min(...numbers), Math.max(...numbers)];
};

const askedOf = (story: Story, pkg: Package, field: string) =>
  underWay(story, pkg.buy).map(({ sets }) => sets[`${pkg.id}.${field}`]);

/** Notes how a flat rate stood while time passed. */
export function noteStretch(pkg: Package, from: number, to: number, served = false) {
  if (pkg.model !== 'flat_rate') return;
  const { shown, line, buy } = pkg;
  pkg.stretches.push({
    from,
    to,
    start: rangeOf([shown.start, line?.start]),
    end: rangeOf([shown.end, line?.end]),
    budget: shown.budget,
    running: shown.state === 'live' && !buy.paused && !isOver(buy.status),
    served,
  });
}

/**
 * Serves a package's line from what the ad server holds. `pace` is how far ahead of an even pace it runs, and
 * `overshoot` the share by which it misses its stop, as real servers do.
 */
export function serve(
  story: Story,
  pkg: Package,
  from: number,
  to: number,
  pace: number,
  overshoot: number,
): Delivered[] {
  const { line, model, shown } = pkg;
  const added: Delivered[] = [];
  for (const piece of piecesOf(from, to)) {
    const [start, end] = line ? [Math.max(piece[0], line.start), Math.min(piece[1], line.end)] : [0, 0];
    if (!line || pace === 0 || end <= start || !canServe(line, start, pkg)) {
      noteStretch(pkg, ...piece);
      continue;
    }
    noteStretch(pkg, ...piece, true);
    const left = unitsLeft(pkg, line);
    const due = Math.ceil((left * pace * (end - start)) / (line.end - start));
    const units =
      model === 'flat_rate'
        ? Math.ceil((end - start) * SPONSORED_PER_MS)
        : due < left
          ? due
          : Math.ceil(left * (1 + overshoot));
    const billedToday = deliveredOf(pkg).some(
      (earlier) => dayIn('America/New_York', earlier.from) === dayIn('America/New_York', start),
    );
    const revenue =
      model === 'flat_rate'
        ? billedToday
          ? 0
          : (line.price ?? 0)
        : costOf(model, units, line.price ?? shown.rate);
    const delivered: Delivered = {
      from: start,
      to: end,
      impressions: model === 'cpc' ? units * IMPRESSIONS_PER_CLICK : units,
      clicks: model === 'cpc' ? units : Math.floor(units / IMPRESSIONS_PER_CLICK),
      revenue,
      rate: rangeOf([shown.rate, model === 'flat_rate' ? undefined : line.price]),
      budget: rangeOf([shown.budget, ...askedOf(story, pkg, 'budget'), pkg.edited.goal && Infinity]),
    };
    pkg.entries.push(delivered);
    added.push(delivered);
  }
  return added;
}
