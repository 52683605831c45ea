import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

// Apart from `npm test`, because these need the git history.
export default defineConfig({
  root: join(import.meta.dirname, '../..'),
  test: {
    include: ['test/upgrade/**/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    maxWorkers: 2,
    reporters: ['verbose'],
    testTimeout: 600_000,
    hookTimeout: 600_000,
    expect: { requireAssertions: true, poll: { timeout: 120_000, interval: 100 } },
  },
});
