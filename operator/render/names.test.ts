import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { identityOf } from '../database/identity.ts';
import { migrationJobName, tokenSecretName } from './names.ts';

const SUBDOMAIN = /^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$/;
const LONGEST = 't'.repeat(57);

test('[operator.names] every advertiser id gets a valid Secret name of its own', async () => {
  const ids = fc.uniqueArray(fc.stringMatching(/^[aA1][aA1_.-]{0,5}$/), { maxLength: 60 });
  await fc.assert(
    fc.property(ids, (plain) => {
      // Including ids that are spelt like the names that others are mapped to.
      const all = new Set([
        ...plain,
        ...plain.map((id) => tokenSecretName('t', id).slice('t-token-'.length)),
      ]);
      const names = [...all].map((id) => tokenSecretName('t', id));
      expect(new Set(names).size).toBe(all.size);
      expect(names.filter((name) => !SUBDOMAIN.test(name))).toEqual([]);
    }),
  );
  expect(tokenSecretName('news', 'acme.com')).toBe('news-token-acme.com');
  expect(tokenSecretName(LONGEST, 'X'.repeat(128)).length).toBeLessThanOrEqual(253);
});

test('[operator.names] names that must be cut still tell tenants apart', () => {
  const [one, two] = [`${LONGEST.slice(1)}a`, `${LONGEST.slice(1)}b`];
  expect(migrationJobName(one, 1)).not.toBe(migrationJobName(two, 1));
  expect(migrationJobName(one, 1).length).toBeLessThanOrEqual(63);
  const namespace = 'n'.repeat(63);
  const roles = [
    identityOf('here', namespace, one),
    identityOf('here', namespace, two),
    identityOf('there', namespace, one),
    identityOf('here', 'a-b', 'c'),
    identityOf('here', 'a', 'b-c'),
  ].map(({ ownerRole }) => ownerRole);
  expect(new Set(roles).size).toBe(roles.length);
  expect(Math.max(...roles.map(({ length }) => length))).toBeLessThanOrEqual(63);
});
