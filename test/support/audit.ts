import { vi } from 'vitest';
import { searchEntries } from '../../agent/store/audit-search.ts';
import type { TestAgent } from './agent.ts';

/** An operation's entries, oldest first, once at least `count` have joined the chain. */
export function audited({ agent }: TestAgent, operation: string, count = 1): Promise<any[]> {
  return vi.waitFor(
    async () => {
      const entries = await searchEntries(agent.db, { operation }, 10_000);
      if (entries.length < count)
        throw new Error(`${entries.length} of ${count} ${operation} entries so far.`);
      return entries.toReversed();
    },
    { timeout: 30_000, interval: 50 },
  );
}
