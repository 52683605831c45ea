import { expect, test } from 'vitest';
import { nextChange, parseKeyRing, parseTokens, signingOrder, turnKeyRing, withOverlap } from './rotation.ts';

const HOUR = 3_600_000;
const at = (hours: number, overlapHours = 1) => ({ now: hours * HOUR, overlapMs: overlapHours * HOUR });
const tokens = (advertisers: Record<string, string>, admin = 'admin') => ({
  advertisers: Object.entries(advertisers).map(([advertiserId, hash]) => ({ hash, advertiserId })),
  admin: [{ hash: admin }],
});

test('[operator.overlap] a replaced token lasts for the overlap from when it was replaced, and no longer', () => {
  const current = tokens({ acme: 'new' }, 'new-admin');
  const rotated = withOverlap(current, tokens({ acme: 'old' }), at(5));
  const expiresAt = new Date(6 * HOUR).toISOString();
  expect(rotated).toEqual({
    advertisers: [current.advertisers[0], { advertiserId: 'acme', hash: 'old', expiresAt }],
    admin: [current.admin[0], { hash: 'admin', expiresAt }],
  });
  // Byte for byte, or each reconcile would write the Secret again.
  expect(JSON.stringify(withOverlap(current, parseTokens(JSON.stringify(rotated)), at(5.5)))).toBe(
    JSON.stringify(rotated),
  );
  expect(nextChange(rotated, [], at(5.5))).toBe(6 * HOUR);
  expect(withOverlap(current, rotated, at(6))).toEqual(current);
  expect(withOverlap(current, rotated, at(5.5, 0))).toEqual(current);
});

test("[operator.overlap] a removed advertiser has no overlap, and a token handed to another is only that one's", () => {
  const current = tokens({ acme: 'fresh', rival: 'moved' });
  expect(withOverlap(current, tokens({ acme: 'moved', gone: 'left' }), at(0))).toEqual(current);
});

test('[operator.overlap] a new key is published first, signs from half the overlap, and is then alone', () => {
  const first = turnKeyRing([], false, at(0));
  const ring = turnKeyRing(parseKeyRing(JSON.stringify(first)), true, at(10));
  const [fresh, old] = ring.map(({ key }) => key);
  expect(old).toEqual(first[0]!.key);
  const phases = [10, 10.5, 11].map((hours) => signingOrder(turnKeyRing(ring, false, at(hours)), at(hours)));
  expect(phases).toEqual([[old, fresh], [fresh, old], [fresh]]);
  expect([10, 10.5].map((hours) => nextChange(tokens({}), ring, at(hours)))).toEqual([
    10.5 * HOUR,
    11 * HOUR,
  ]);
  expect(JSON.stringify(parseKeyRing(JSON.stringify(ring)))).toBe(JSON.stringify(ring));
});
