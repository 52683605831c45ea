import { globSync } from 'node:fs';
import { parse } from 'yaml';
import type { Build } from '../support/build.ts';

/** The schema of each served version, by `FILE VERSION`: those that the package ships, and the chart's. */
export function crdSchemasOf({ root, read }: Build): Record<string, object> {
  const files = globSync(['crds/generated/*.yaml', 'charts/avails/files/crds/*.yaml'], { cwd: root });
  return Object.fromEntries(
    files.flatMap((file) =>
      parse(read(file))
        .spec.versions.filter(({ served }: any) => served)
        .map(({ name, schema }: any) => [`${file} ${name}`, schema.openAPIV3Schema]),
    ),
  );
}

const pathsIn = (value: unknown, prefix: string): string[] =>
  typeof value === 'object' && value !== null && !Array.isArray(value)
    ? Object.entries(value).flatMap(([key, child]) => [prefix + key, ...pathsIn(child, `${prefix}${key}.`)])
    : [];

export const chartValuesOf = ({ read }: Build) => pathsIn(parse(read('charts/avails/values.yaml')), '');

/** npm scripts, commands and entry points. */
export function manifestOf({ read }: Build) {
  const { scripts, bin, exports } = JSON.parse(read('package.json'));
  return pathsIn({ scripts, bin, exports }, '');
}
