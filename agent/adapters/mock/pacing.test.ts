import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import type { AdPackage, DeliveryRow } from '../../model/ad-server/records.ts';
import { DAY_MS } from '../../model/calendar.ts';
import { compare, money, sum } from '../../model/money.ts';
import { Trial } from '../suite/trial.ts';
import { mockAdapter } from './index.ts';
import { extendTimelines, simulateDelivery } from './pacing.ts';
import type { Timelines } from './pacing.ts';

const trial = new Trial({ adapter: mockAdapter, connection: {}, productSettings: {} });
const START = Date.parse('2031-01-01T00:00:00Z');
const at = (days: number) => START + Math.round(days * DAY_MS);
const usd = (amount: number) => money(amount, 'USD');
const tenDays = trial.package({
  startTime: new Date(START).toISOString(),
  endTime: new Date(at(10)).toISOString(),
  creatives: [await trial.upload()],
});

/** Each step is the day on which it happens, and the package's terms from then on. */
function deliver(steps: [number, Partial<AdPackage>][], today: number) {
  let [buy, state] = [trial.buy(tenDays), {} as Timelines];
  for (const [day, terms] of steps) {
    buy = { ...buy, packages: [{ ...tenDays, ...terms }] };
    state = extendTimelines(state, buy, at(day));
  }
  const booked = { ...buy, ids: { orderId: '', packages: {}, state } };
  return simulateDelivery(booked, { from: '2030-12-01', to: '2031-02-01' }, 'UTC', at(today));
}

const spent = (rows: DeliveryRow[]) =>
  sum(
    rows.map(({ spend }) => spend),
    'USD',
  );
const daily = (rows: DeliveryRow[]) => rows.map(({ impressions }) => impressions);

test('[adapters.simulator] it spreads the goal evenly, up to now', () => {
  expect(daily(deliver([[-1, {}]], 2.5))).toEqual([40_000, 40_000, 20_000]);
  expect(spent(deliver([[-1, {}]], 20))).toEqual(usd(5000));
  expect(deliver([[-1, { creatives: [] }]], 20)).toEqual([]);
});

test('[adapters.simulator] it stops during a pause, and catches up after it', () => {
  const rows = deliver(
    [
      [0, {}],
      [2, { paused: true }],
      [6, {}],
    ],
    20,
  );
  expect(daily(rows)).toEqual([40_000, 40_000, 80_000, 80_000, 80_000, 80_000]);
});

test.for<[Partial<AdPackage>, keyof DeliveryRow]>([
  [{ pricingModel: 'cpc', rate: usd(2), goal: 2500 }, 'clicks'],
  [{ pricingModel: 'cpcv', rate: usd(0.5), goal: 10_000 }, 'completedViews'],
  [{ pricingModel: 'vcpm', rate: usd(20), goal: 250_000 }, 'viewableImpressions'],
  [{ pricingModel: 'cpp', rate: usd(250), goal: 20 }, 'grps'],
])('[adapters.simulator] %j delivers its %s', ([terms, unit]) => {
  const rows = deliver([[0, terms]], 20);
  expect([rows.reduce((total, row) => total + Number(row[unit]), 0), spent(rows)]).toEqual([
    terms.goal,
    usd(5000),
  ]);
});

test('[adapters.simulator] no change rewrites a past day, or spends beyond the largest budget', async () => {
  const step = fc.record({
    gap: fc.integer({ min: 0, max: 72 }),
    budget: fc.integer({ min: 1, max: 9000 }),
    paused: fc.boolean(),
  });
  await fc.assert(
    fc.property(fc.array(step, { minLength: 1, maxLength: 6 }), (changes) => {
      let day = 0;
      const steps = changes.map(({ gap, budget, paused }): [number, Partial<AdPackage>] => [
        (day += gap / 24),
        { budget: usd(budget), goal: budget * 80, paused },
      ]);
      expect(deliver(steps, day)).toEqual(deliver(steps.slice(0, -1), day));
      expect(
        compare(spent(deliver(steps, 30)), usd(Math.max(...changes.map(({ budget }) => budget)))),
      ).toBeLessThanOrEqual(0);
    }),
    { numRuns: 50 },
  );
});

test('[adapters.simulator] it forecasts from its slots, and its connection check can be made to fail', async () => {
  const query = { settings: { slotIds: ['home-mobile'] }, range: { from: '2031-01-01', to: '2031-01-02' } };
  const forecast = (targeting: object) =>
    trial.server.forecast!(trial.call, { ...query, targeting: { ...targeting } });
  expect(await forecast({})).toEqual({ availableImpressions: 1_600_000 });
  expect(await forecast({ geo_countries: ['US'] })).toEqual({ availableImpressions: 800_000 });
  const failing = new Trial({ ...trial.harness, connection: { failConnectionCheck: true } });
  await expect(failing.server.checkConnection!(failing.call)).rejects.toThrow(/set to fail/);
});

test('[adapters.simulator] a snapshot is the total so far', async () => {
  const ended = { ...tenDays, startTime: trial.midnight(-5), endTime: trial.midnight(-1) };
  const buy = trial.buy(ended);
  const ids = { orderId: '', packages: {}, state: extendTimelines({}, buy, 0) };
  expect(await trial.server.readSnapshots!(trial.call, { ...buy, ids })).toMatchObject([
    { impressions: 400_000, spend: usd(5000) },
  ]);
});
