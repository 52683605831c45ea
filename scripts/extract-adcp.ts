// Copies what the agent needs of the pinned AdCP schemas into generated/, so that they ship without @adcp/sdk.
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { outlines } from './adcp/outlines.ts';
import { readManifest } from './adcp/source.ts';
import { validatorsOf } from './adcp/validators.ts';

const GENERATED = join(import.meta.dirname, '../generated');

function write(name: string, value: unknown): void {
  const path = join(GENERATED, name);
  // Renamed into place, so that a test run beside this one never reads half a file.
  writeFileSync(`${path}.${process.pid}`, JSON.stringify(value));
  renameSync(`${path}.${process.pid}`, path);
}

const recoveries = Object.entries(readManifest('3.1').error_codes).map(([code, { recovery }]) => [
  code,
  recovery,
]);

mkdirSync(GENERATED, { recursive: true });
write('adcp-errors.json', Object.fromEntries(recoveries));
write('adcp-schemas.json', { '3.1': validatorsOf('3.1'), '3.0': validatorsOf('3.0') });
write('adcp-outlines.json', outlines());
