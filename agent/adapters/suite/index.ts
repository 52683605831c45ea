import { bookingCases } from './booking-cases.ts';
import { faultCases } from './fault-cases.ts';
import type { ContractCase, ContractHarness } from './harness.ts';
import { readingCases } from './reading-cases.ts';
import { Trial } from './trial.ts';

export type * from './harness.ts';

/**
 * The cases that an adapter must pass, for any test runner: `for (const { name, run } of ...) test(name, run)`.
 * Run them one at a time, against a stand-in for the ad server and never a live one: they book and abandon buys.
 */
export function adapterContract(harness: ContractHarness): ContractCase[] {
  const cases = { ...readingCases(harness), ...bookingCases(harness), ...faultCases(harness) };
  return Object.entries(cases).flatMap(([name, run]) =>
    run ? { name, run: () => run(new Trial(harness)) } : [],
  );
}
