import { expect, test } from 'vitest';
import type { BuyRows } from './rows.ts';
import { pausesOf } from './updates.ts';

const one = (package_id: string, paused: boolean) => ({ packages: [{ package_id, paused }] });

test.for<[object[], boolean, string[]]>([
  [[], false, []],
  [[{ paused: true }], true, []],
  [[{ paused: true }, { paused: false }], false, []],
  [[one('a', true), one('b', true), one('a', false)], false, ['b']],
  [[one('a', true), { paused: true }, { paused: false }], false, []],
  [[{ paused: true }, one('a', false)], false, ['b']],
  [[{ paused: false, ...one('a', true) }], false, []],
])('[prebid.pauses] after the calls %j', ([requests, ofBuy, packageIds]) => {
  const rows = {
    buy: { status: 'active', is_paused: false },
    packages: [{ package_id: 'a' }, { package_id: 'b' }],
    updates: requests.map((request_data) => ({ request_data })),
  };
  expect(pausesOf(rows as BuyRows)).toEqual({ ofBuy, packageIds: new Set(packageIds) });
});
