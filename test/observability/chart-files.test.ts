import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { AgentMetrics } from '../../agent/metrics.ts';
import { OperatorMetrics } from '../../operator/metrics.ts';
import { dashboardFiles } from '../../scripts/dashboards/outputs.ts';
import { ROOT } from '../support/cli.ts';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');

const rules = read('charts/avails/files/alerts.yaml');
const metrics = [new AgentMetrics(), new OperatorMetrics()]
  .flatMap(({ registry }) => registry.getMetricsAsArray().map(({ name }) => name))
  .filter((name) => name.startsWith('avails_'));

test('[observe.dashboards-not-stale] the committed dashboards match their source', () => {
  const stale = dashboardFiles().filter(([path, text]) => read(path) !== text);
  expect(
    stale.map(([path]) => path),
    'Run "npm run generate".',
  ).toEqual([]);
});

test('[observe.metrics-agree] dashboards and alerts name only metrics that exist, and the manual names them all', () => {
  const used = [rules, ...dashboardFiles().map(([, text]) => text)].join().match(/(?<![:\w])avails_\w+/g)!;
  expect(used.filter((name) => !metrics.includes(name.replace(/_bucket$/, '')))).toEqual([]);
  const manual = read('docs/observability.md');
  expect(
    metrics.filter((name) => !manual.includes(`\`${name.replace(/^avails_(operator_)?/, '')}\``)),
  ).toEqual([]);
});

test('[observe.runbooks] each alert has a runbook, and each runbook an alert', () => {
  const alerts = parse(rules).groups.flatMap((group: any) =>
    group.rules.flatMap(({ alert }: any) => alert ?? []),
  );
  expect(read('docs/runbooks.md').match(/(?<=^### ).+/gm)).toEqual(alerts);
});
