import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyEdit } from '../sales/buys/edit.ts';
import type { Edit } from '../sales/buys/edit.ts';
import { followClock, statusAfterChange } from './buy-status.ts';
import { isFinished } from './buy.ts';
import type { BuyStatus, MediaBuy } from './buy.ts';
import { DAY_MS } from './calendar.ts';
import { AdcpError } from './errors.ts';
import { money } from './money.ts';

const day = (number: number) => new Date(Date.UTC(2030, 0, 1) + number * DAY_MS).toISOString();

/** The spec's diagram. A buy may pass through pending_start in no time, and one that never began ends with its flight. */
const MOVES: Record<BuyStatus, BuyStatus[]> = {
  pending_creatives: ['pending_start', 'active', 'paused', 'rejected', 'canceled', 'completed'],
  pending_start: ['active', 'paused', 'rejected', 'canceled'],
  active: ['paused', 'completed', 'canceled'],
  paused: ['active', 'completed', 'canceled'],
  completed: [],
  rejected: [],
  canceled: [],
};

function fresh(): MediaBuy {
  const flight = { startTime: day(5), endTime: day(20), paused: false };
  const pkg = { ...flight, id: 'p', budget: money(100, 'USD'), assignments: [], placed: [], terms: {} };
  return {
    ...flight,
    status: 'pending_creatives',
    revision: 1,
    terms: {},
    updatedAt: day(0),
    packages: [pkg],
  } as any;
}

const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ wait: fc.integer({ min: 1, max: 7 }) }) },
  { weight: 4, arbitrary: fc.record({ edit: fc.record({ paused: fc.boolean() }) }) },
  { weight: 3, arbitrary: fc.record({ edit: fc.constant({}), creatives: fc.nat(1) }) },
  {
    weight: 1,
    arbitrary: fc.record({
      edit: fc.constantFrom<Edit>({ cancel: {} }, { reject: { reason: 'No.' } }, { endTime: day(60) }),
    }),
  },
);

test('[buy.state-machine] whatever is asked and whenever, a buy moves only as the spec allows', async () => {
  const seen = new Set<BuyStatus>();
  await fc.assert(
    fc.property(fc.array(step, { maxLength: 25, size: 'max' }), (steps: any[]) => {
      let [stored, today] = [fresh(), 0];
      let last = stored;
      for (const { wait, edit, creatives } of steps) {
        for (let waited = 0; waited < (wait ?? 1); waited++) {
          if (wait) today++;
          let { buy } = followClock(stored, day(today), true);
          // Storing the clock's steps now or later gives the same buy.
          expect(followClock(last, day(today), true).buy).toEqual(buy);
          if (edit) {
            try {
              const edited = applyEdit(buy, edit, 'buyer', day(today));
              if (creatives !== undefined)
                edited.packages = edited.packages.map((pkg) => ({
                  ...pkg,
                  placed: Array(creatives).fill({}),
                }));
              stored = buy = {
                ...edited,
                status: statusAfterChange(edited, day(today)),
                revision: buy.revision + 1,
              };
              expect(isFinished(last)).toBe(false);
            } catch (error) {
              if (!(error instanceof AdcpError)) throw error;
              expect(error.wire.code).toBe(
                edit.cancel && buy.status === 'canceled' ? 'NOT_CANCELLABLE' : 'INVALID_STATE',
              );
              expect(isFinished(buy) || edit.reject !== undefined).toBe(true);
            }
          }
          if (buy.status !== last.status) {
            expect(MOVES[last.status]).toContain(buy.status);
            expect(buy.revision).toBeGreaterThan(last.revision);
          }
          if (buy.status === 'active')
            expect([buy.paused, buy.startTime <= day(today), day(today) < buy.endTime]).toEqual([
              false,
              true,
              true,
            ]);
          seen.add((last = buy).status);
        }
      }
    }),
    { seed: 20_261_220, numRuns: 400 },
  );
  expect(seen.size).toBe(Object.keys(MOVES).length);
});
