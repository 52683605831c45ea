import { FORECAST_DAYS } from '../catalogue/forecasts.ts';
import { unitsIn } from './claims.ts';
import type { Claim, Run } from './claims.ts';
import { lengthOf, monthAt, overlap } from './days.ts';
import type { Days } from './days.ts';
import type { Capacity } from './limits.ts';
import type { Holder } from './sold.ts';

/** Shares of a flight are fractions, which must not cost anyone the last impression. */
export const ROUNDING = 0.01;

const runsOn = ({ productIds }: Capacity, claims: Claim[]): Run[] =>
  claims.flatMap(({ productId, runs }) => (productIds.includes(productId) ? runs : []));

const loadOf = ({ impressions }: Capacity, runs: Run[], period: Days): number =>
  runs.reduce(
    (total, run) => total + overlap(run, period) * (run.perDay ?? impressions / lengthOf(period)),
    0,
  );

/** How much of a capacity some holders take in a period, and the places at which that changes. */
export function takenBy(
  capacity: Capacity,
  holders: Pick<Holder, 'outcomes'>[],
): { during(period: Days): number; edges: number[] } {
  const all = holders
    .map(({ outcomes }) => outcomes.map((claims) => runsOn(capacity, claims)))
    .filter((outcomes) => outcomes.some((runs) => runs.length > 0));
  return {
    during: (period) =>
      all.reduce(
        (total, outcomes) => total + Math.max(...outcomes.map((runs) => loadOf(capacity, runs, period))),
        0,
      ),
    edges: all.flat(2).flatMap(({ from, to }) => [from, to]),
  };
}

/** Between two edges every day is alike, so the fullest period is beside an edge, however long the flights. */
function periodsBeside({ per }: Capacity, edges: number[]): Days[] {
  const lasting = (days: number, ...starts: number[]): Days[] =>
    starts.map((from) => ({ from, to: from + days }));
  const periods = [...new Set(edges.map(Math.floor))].flatMap((day) => {
    if (per === 'Month') return [0, 1, 2].map((later) => monthAt(day, later));
    if (per === 'Day') return lasting(1, day, day + 1);
    return lasting(FORECAST_DAYS, day, day + 1, day - FORECAST_DAYS, day + 1 - FORECAST_DAYS);
  });
  return [...new Map(periods.map((period) => [period.from, period])).values()].sort(
    (a, b) => a.from - b.from,
  );
}

export interface Demand {
  /** The one that asks for more. */
  claim: Claim;
  /** All of its holder's claims: as they were, and in each thing that it may come to. The first of those has `claim`. */
  before: Claim[];
  outcomes: Claim[][];
}

export interface Shortfall {
  /** The first that would be oversold. */
  period: Days;
  /** The fullest, with what would then be sold in it. */
  worst: { period: Days; total: number };
  /** The most that the claim could have over its flight. */
  available: number;
}

/** Nothing when it fits. A period in which the holder takes no more than before is not judged. */
export function shortfallOf(
  capacity: Capacity,
  { claim, before, outcomes }: Demand,
  others: Holder[],
  now: number,
): Shortfall | undefined {
  const run = claim.runs.at(-1);
  if (!run) return undefined;
  const rest = takenBy(capacity, others);
  const [had, asks, own] = [[before], outcomes.slice(0, 1), outcomes].map((some) =>
    takenBy(capacity, [{ outcomes: some }]),
  ) as [typeof rest, typeof rest, typeof rest];
  const periods = periodsBeside(capacity, [now, ...rest.edges, ...had.edges, ...own.edges]).filter(
    (period) => period.to > now && overlap(period, run) > 0,
  );
  const rooms = periods.map((period) => {
    const total = rest.during(period) + own.during(period);
    const spare = Math.max(capacity.impressions - total, had.during(period) - asks.during(period));
    const perDay = (loadOf(capacity, [run], period) + spare) / overlap(period, run);
    return { period, total, spare, perDay };
  });
  const short = rooms.find(({ spare }) => spare < -ROUNDING);
  if (!short) return undefined;
  const perDay = rooms.reduce((least, room) => Math.min(least, room.perDay), Infinity);
  const available = unitsIn(claim.runs.slice(0, -1)) + Math.max(0, perDay) * lengthOf(run);
  const worst = rooms.reduce((most, room) => (room.total > most.total + ROUNDING ? room : most), short);
  return { period: short.period, worst, available: Math.floor(available + ROUNDING) };
}
