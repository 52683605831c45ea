import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.ts';

/** These need Chromium and a built console, so they are not part of `npm test`. */
export default defineConfig({
  root: join(import.meta.dirname, '../..'),
  test: { ...base.test, include: ['test/console/*.test.ts'], exclude: [], fileParallelism: false },
});
