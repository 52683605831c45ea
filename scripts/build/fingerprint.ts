import { createHash } from 'node:crypto';
import { globSync, readFileSync, statSync } from 'node:fs';

const SOURCES = [
  '{agent,cli,console,crds,examples,importers,migrations,operator,scripts,telemetry}/**',
  '*.ts',
  'package*.json',
  'tsconfig*.json',
];

/** Changes whenever anything that goes into dist/ does. */
export function fingerprintSources(): string {
  const hash = createHash('sha256');
  for (const path of globSync(SOURCES).sort()) {
    if (!path.endsWith('.test.ts') && statSync(path).isFile()) hash.update(path).update(readFileSync(path));
  }
  return hash.digest('hex');
}
