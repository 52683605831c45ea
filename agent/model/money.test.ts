import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  allocate,
  compare,
  fromMicros,
  money,
  scale,
  subtract,
  sum,
  toMicros,
  toNumber,
  unitsFor,
} from './money.ts';

const seeded = { seed: 20_261_220, numRuns: 500 };
const usd = (most = 10n ** 18n, least = 0n) =>
  fc.bigInt(least, most).map((micros) => fromMicros(micros, 'USD'));

test('[money.exact] cents as people write them survive the wire, and add up exactly', async () => {
  await fc.assert(
    fc.property(fc.array(fc.integer({ min: 0, max: 10 ** 12 }), { maxLength: 50 }), (cents) => {
      const total = sum(
        cents.map((amount) => money(amount / 100, 'USD')),
        'USD',
      );
      expect(toMicros(total)).toBe(BigInt(cents.reduce((a, b) => a + b, 0)) * 10_000n);
      for (const amount of cents) expect(toNumber(money(amount / 100, 'USD'))).toBe(amount / 100);
    }),
    seeded,
  );
  expect(
    [money(0.1 + 0.2, 'USD'), money(1e-7, 'USD'), money('12.5000000', 'USD')].map(({ amount }) => amount),
  ).toEqual(['0.3', '0', '12.5']);
});

test('[money.exact] subtraction undoes addition, and currencies never mix', async () => {
  await fc.assert(
    fc.property(usd(), usd(), (a, b) => {
      expect(subtract(sum([a, b], 'USD'), b)).toEqual(a);
    }),
    seeded,
  );
  expect(() => compare(money(1, 'USD'), money(1, 'EUR'))).toThrow('Cannot mix USD and EUR');
});

test('[money.never-overspends] a budget buys as many units as it can pay for, and no more', async () => {
  await fc.assert(
    fc.property(usd(10n ** 15n), usd(10n ** 9n, 1000n), (budget, price) => {
      const units = unitsFor(budget, price, 1000);
      expect(compare(scale(price, units), scale(budget, 1000))).toBeLessThanOrEqual(0);
      expect(compare(scale(price, units + 1), scale(budget, 1000))).toBe(1);
    }),
    seeded,
  );
});

test('[money.exact] the parts of a split add up to the whole', async () => {
  await fc.assert(
    fc.property(
      usd(),
      fc.array(fc.double({ min: 0.01, max: 100, noNaN: true }), { minLength: 1, maxLength: 20 }),
      (total, weights) => {
        expect(sum(allocate(total, weights), 'USD')).toEqual(total);
      },
    ),
    seeded,
  );
  expect(allocate(money(100, 'JPY'), [1, 1, 1]).map(({ amount }) => amount)).toEqual(['34', '33', '33']);
});
