// Builds the console into dist/console. It prints nothing unless something is wrong.
import { join } from 'node:path';
import { build } from 'vite';

const ROOT = join(import.meta.dirname, '..');

// Vite would otherwise follow a caller's NODE_ENV, such as a test runner's, into React's development build.
process.env.NODE_ENV = 'production';

await build({
  configFile: false,
  root: join(ROOT, 'console'),
  base: '/admin/',
  logLevel: 'warn',
  build: {
    outDir: join(ROOT, 'dist/console'),
    emptyOutDir: true,
    // The content security policy allows no data: URLs.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    // So that light-dark() and nesting are left as they are.
    cssTarget: ['chrome123', 'firefox120', 'safari17.5'],
  },
});
