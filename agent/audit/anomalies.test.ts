import { expect, test } from 'vitest';
import { findAnomalies, HOUR_MS } from './anomalies.ts';

const TODAY = Date.UTC(2026, 5, 15);
const at = (hour: number, daysAgo = 0) => TODAY + (hour - 24 * daysAgo) * HOUR_MS;

/** Thirty calls an hour, from nine to five. */
const officeHours = (days: number) =>
  Array.from({ length: days * 8 }, (_, n) => ({
    hour: at(9 + (n % 8), 1 + Math.floor(n / 8)),
    tool: 'get_products',
    calls: 30,
  }));

test.each([
  ['a usual hour', 14, 11, 'get_products', 45, []],
  ['an hour early', 14, 8, 'get_products', 30, []],
  ['six times the busiest hour', 14, 11, 'get_products', 180, ['unusual_volume']],
  ['three in the morning', 14, 3, 'get_products', 30, ['unusual_hours']],
  ['a few calls at night', 14, 3, 'list_creatives', 5, []],
  ['a tool never used', 14, 11, 'list_creatives', 30, ['unusual_tools']],
  ['anything from a new advertiser', 3, 3, 'list_creatives', 5000, []],
])('[violation.baseline] %s', (_, days, hour, tool, calls, expected) => {
  const found = findAnomalies([...officeHours(days), { hour: at(hour), tool, calls }], at(hour));
  expect(found.map(({ type }) => type)).toEqual(expected);
});
