// Writes the CRDs and their reference pages from the schemas in crds/, and the Grafana dashboards.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { dashboardFiles } from './dashboards/outputs.ts';
import { generatedFiles } from './generate/outputs.ts';

for (const [path, text] of [...generatedFiles(), ...dashboardFiles()]) {
  const target = join(import.meta.dirname, '..', path);
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, text);
}
