import { expect, test } from 'vitest';
import { dayOf, flightDays, startOfDay } from './calendar.ts';

test.each([
  ['2026-03-08', 'America/New_York', '2026-03-08T05:00:00.000Z'],
  ['2026-03-09', 'America/New_York', '2026-03-09T04:00:00.000Z'],
  ['2026-06-01', 'Asia/Kathmandu', '2026-05-31T18:15:00.000Z'],
  ['2026-06-01', 'Pacific/Kiritimati', '2026-05-31T10:00:00.000Z'],
  // Its clocks jump from midnight to one.
  ['2026-09-06', 'America/Santiago', '2026-09-06T04:00:00.000Z'],
])('%s begins in %s at %s', (day, zone, instant) => {
  expect(startOfDay(day, zone).toISOString()).toBe(instant);
  expect(dayOf(instant, zone)).toBe(day);
});

test('a flight that ends at midnight does not touch the next day', () => {
  expect(flightDays('2026-03-08T05:00:00Z', '2026-03-09T04:00:00Z', 'America/New_York')).toBe(1);
  expect(flightDays('2026-03-08T05:00:00Z', '2026-03-09T04:00:01Z', 'America/New_York')).toBe(2);
});
