import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import type { Plan } from './plan.ts';
import type { Report } from './report.ts';

/** Quoted wherever either version of YAML would read a word as something else. */
const toYaml = (objects: object[]): string =>
  objects
    .map((object) => stringify(object, { compat: 'yaml-1.1', aliasDuplicateObjects: false, lineWidth: 0 }))
    .join('---\n');

/** A file that differs may hold a person's edits, so it is never replaced. */
export function writeManifests(folder: string, { name, resources, secrets }: Plan, report: Report): void {
  mkdirSync(folder, { recursive: true });
  const files = [
    { path: join(folder, `${name}.yaml`), text: toYaml(resources), mode: 0o644 },
    { path: join(folder, `${name}.secrets.yaml`), text: toYaml(secrets), mode: 0o600 },
  ];
  for (const { path, text, mode } of files.filter((file) => file.text !== '')) {
    const differs = existsSync(path) && readFileSync(path, 'utf8') !== text;
    if (differs) report.check(path, `it differs and was kept; compare it with ${path}.new`);
    writeFileSync(differs ? `${path}.new` : path, text, { mode });
  }
  if (!existsSync(join(folder, '.gitignore'))) writeFileSync(join(folder, '.gitignore'), '*.secrets.yaml*\n');
}
