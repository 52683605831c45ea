import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The example adapter imports the package by its name.
  resolve: { alias: { avails: `${import.meta.dirname}/index.ts` } },
  test: {
    // The cluster, browser and upgrade tests have configurations of their own.
    exclude: ['**/node_modules/**', 'dist/**', 'test/cluster/**', 'test/console/**', 'test/upgrade/**'],
    globalSetup: ['test/support/global-setup.ts'],
    // Most tests wait on PostgreSQL, so two cores can carry more than the default of one.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    // Generous: no test measures time, and a busy machine must not fail one.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { requireAssertions: true, poll: { timeout: 30_000, interval: 50 } },
  },
});
