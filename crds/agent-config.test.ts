import { expect, test } from 'vitest';
import { findSecretRefs } from './agent-config.ts';

test("a custom setting that only has the name of a Secret reference is left to the adapter's schema", () => {
  const token = { name: 'house-ads', key: 'token' };
  const settings = {
    tokenSecretRef: token,
    plainSecretRef: 'house-ads',
    namelessSecretRef: { key: 'token' },
    emptySecretRef: { name: '', key: 'token' },
  };
  expect(findSecretRefs({ custom: { settings } })).toEqual([token]);
});
