// Builds dist/: all that the image and the npm package ship. It prints nothing on stdout, which is --json's.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { RELEASE } from '../crds/release.ts';
import { fingerprintSources } from './build/fingerprint.ts';

const ROOT = join(import.meta.dirname, '..');
const STAMP = 'dist/.sources';

function runScript(...args: string[]): void {
  execFileSync(process.execPath, args, { stdio: ['ignore', 2, 2] });
}

async function build(): Promise<void> {
  const { bundle } = await import('./build/bundle.ts');
  const { noticesFor } = await import('./build/notices.ts');
  rmSync('dist', { recursive: true, force: true });
  runScript('scripts/extract-adcp.ts');
  const inputs = await bundle();
  runScript('scripts/build-console.ts');
  runScript('node_modules/typescript/bin/tsc', '--project', 'tsconfig.types.json');
  cpSync('migrations/sql', 'dist/sql', { recursive: true });
  cpSync('examples/tenant.yaml', 'dist/example-tenant.yaml');
  cpSync('LICENSE', 'dist/LICENSE');
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', noticesFor(inputs));
  // The image holds dist/ alone, and Node must know that these are ES modules.
  writeFileSync('dist/package.json', JSON.stringify({ version: RELEASE, type: 'module' }));
}

const { values: flags } = parseArgs({ options: { 'if-stale': { type: 'boolean' } } });
process.chdir(ROOT);
const fingerprint = fingerprintSources();
const isFresh = [STAMP, 'generated'].every(existsSync) && readFileSync(STAMP, 'utf8') === fingerprint;
if (!flags['if-stale'] || !isFresh) {
  await build();
  // Written last, so that an interrupted build counts as stale.
  writeFileSync(STAMP, fingerprint);
}
