import { defineConfig } from 'vitest/config';

// Apart from `npm test`, because these install from the registry.
export default defineConfig({
  test: {
    include: ['test/packaging/*.install.ts'],
    fileParallelism: false,
    testTimeout: 1_200_000,
    hookTimeout: 1_200_000,
    expect: { requireAssertions: true },
  },
});
