import { expect, test } from 'vitest';
import { adapterContract } from '../../agent/adapters/suite/index.ts';
import type { ContractHarness } from '../../agent/adapters/suite/index.ts';

/** Runs the exported contract suite under vitest. */
export function testContract(harness: ContractHarness) {
  for (const { name, run } of adapterContract(harness))
    test(`${harness.adapter.name} ${name}`, () => expect(run()).resolves.toBeUndefined());
}
