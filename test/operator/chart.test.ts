import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { RELEASE } from '../../crds/release.ts';

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

test('the chart has the version of the release', () => {
  expect(parse(read('charts/avails/Chart.yaml'))).toMatchObject({ version: RELEASE, appVersion: RELEASE });
});
