import { build } from 'esbuild';

/** Bundled CommonJS packages still call require() for Node's own modules. */
const PROVIDE_REQUIRE = `import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);`;

/** Returns the paths of the files that went in. */
export async function bundle(): Promise<string[]> {
  const { metafile } = await build({
    // One build for all, so that a custom adapter and the agent share the same error classes.
    entryPoints: { avails: 'cli/main.ts', index: 'index.ts' },
    outdir: 'dist',
    // Chunks lie beside the entries, so import.meta.dirname is dist/ in every module.
    chunkNames: '[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node24',
    external: ['pg-native'],
    banner: { js: PROVIDE_REQUIRE },
    // V8 keeps source text in memory. Names stay, for stack traces.
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
  });
  return Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
}
