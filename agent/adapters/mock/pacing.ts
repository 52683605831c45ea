import type { AdBuy, AdPackage, BookedBuy, DayRange, DeliveryRow } from '../../model/ad-server/records.ts';
import { addDays, dayOf, startOfDay } from '../../model/calendar.ts';
import { fromMicros, toMicros } from '../../model/money.ts';
import type { Money } from '../../model/money.ts';

/** The terms in force from one instant until the next phase, so that a change never rewrites the past. */
interface Phase {
  since: number;
  serving: boolean;
  start: number;
  end: number;
  budget: Money;
  rate: Money;
  goal?: number;
}

export type Timelines = Record<string, Phase[]>;

const FLAT_RATE_IMPRESSIONS_PER_UNIT = 100;
const CLICKS_PER_IMPRESSION = 0.002;
const VIEWABLE_SHARE = 0.7;
const COMPLETION_SHARE = 0.6;
const IMPRESSIONS_PER_POINT = 10_000;
const IMPRESSIONS_PER_UNIT = {
  cpm: 1,
  flat_rate: 1,
  vcpm: 1 / VIEWABLE_SHARE,
  cpc: 1 / CLICKS_PER_IMPRESSION,
  cpv: 1 / VIEWABLE_SHARE,
  cpcv: 1 / COMPLETION_SHARE,
  cpp: IMPRESSIONS_PER_POINT,
};

export function extendTimelines(timelines: Timelines, buy: AdBuy, now: number): Timelines {
  const extended = buy.packages.map((pkg): [string, Phase[]] => {
    const { budget, rate, goal } = pkg;
    const serving = !pkg.paused && !pkg.canceled && pkg.creatives.length > 0;
    const phase = {
      since: now,
      serving,
      start: Date.parse(pkg.startTime),
      end: Date.parse(pkg.endTime),
      budget,
      rate,
      goal,
    };
    // Phases that ended before their flight began delivered nothing, and need not be kept.
    const earlier = (timelines[pkg.id] ?? []).filter(({ start }) => start < now);
    return [pkg.id, [...earlier, phase]];
  });
  return Object.fromEntries(extended);
}

/** Units and spend up to an instant. Each phase spreads what is left evenly over the time that is left. */
function deliveredBy(pkg: AdPackage, phases: Phase[], instant: number): { units: number; micros: bigint } {
  let [units, micros] = [0, 0n];
  for (const [index, phase] of phases.entries()) {
    const from = Math.max(phase.since, phase.start);
    const until = Math.min(phases[index + 1]?.since ?? Infinity, phase.end, instant);
    if (!phase.serving || until <= from) continue;
    const left = toMicros(phase.budget) > micros ? toMicros(phase.budget) - micros : 0n;
    const share = (whole: bigint): bigint => (whole * BigInt(until - from)) / BigInt(phase.end - from);
    if (phase.goal === undefined) {
      micros += share(left);
      units = Number((micros * BigInt(FLAT_RATE_IMPRESSIONS_PER_UNIT)) / 1_000_000n);
      continue;
    }
    const added = share(BigInt(Math.max(0, phase.goal - units)));
    const cost = (added * toMicros(phase.rate)) / (pkg.pricingModel.endsWith('cpm') ? 1000n : 1n);
    units += Number(added);
    micros += cost < left ? cost : left;
  }
  return { units, micros };
}

function rowOf(pkg: AdPackage, day: string, units: number, micros: bigint): DeliveryRow {
  const impressions = Math.round(units * IMPRESSIONS_PER_UNIT[pkg.pricingModel]);
  const count = (model: string, share: number): number =>
    pkg.pricingModel === model ? units : Math.floor(impressions * share);
  const plays = /cpc?v/.test(pkg.pricingModel) || pkg.formats.some(({ kind }) => /^(video|audio)/.test(kind));
  return {
    packageId: pkg.id,
    day,
    impressions,
    spend: fromMicros(micros, pkg.budget.currency),
    clicks: count('cpc', CLICKS_PER_IMPRESSION),
    viewableImpressions: count('vcpm', VIEWABLE_SHARE),
    ...(plays && { views: count('cpv', VIEWABLE_SHARE), completedViews: count('cpcv', COMPLETION_SHARE) }),
    ...(pkg.pricingModel === 'cpp' && { grps: units }),
  };
}

export function simulateDelivery(
  buy: BookedBuy,
  range: DayRange,
  timeZone: string,
  now: number,
): DeliveryRow[] {
  const timelines = (buy.ids.state ?? {}) as Timelines;
  return buy.packages.flatMap((pkg) => {
    const phases = timelines[pkg.id] ?? [];
    const by = (day: string): { units: number; micros: bigint } =>
      deliveredBy(pkg, phases, Math.min(startOfDay(day, timeZone).getTime(), now));
    const [firstDay, lastDay] = [
      dayOf(pkg.startTime, timeZone),
      dayOf(Math.min(Date.parse(pkg.endTime), now), timeZone),
    ];
    const rows: DeliveryRow[] = [];
    let day = range.from > firstDay ? range.from : firstDay;
    for (let before = by(day); day <= range.to && day <= lastDay; day = addDays(day, 1)) {
      const after = by(addDays(day, 1));
      if (after.units > before.units || after.micros > before.micros)
        rows.push(rowOf(pkg, day, after.units - before.units, after.micros - before.micros));
      before = after;
    }
    return rows;
  });
}
