import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { parseAllDocuments } from 'yaml';
import { ROOT } from '../../support/cli.ts';
import { OPERATOR } from './scenario.ts';

const MONITORING_APIS = ['PodMonitor', 'PrometheusRule'].map((kind) => `monitoring.coreos.com/v1/${kind}`);

/** What the chart would install with these values, on a cluster that has `apis`. */
export function renderChart(values: object = {}, apis = MONITORING_APIS) {
  const args = [
    'template',
    'avails',
    join(ROOT, 'charts/avails'),
    '--namespace',
    OPERATOR.namespace,
    '--values=-',
  ];
  const text = execFileSync('helm', [...args, ...apis.map((api) => `--api-versions=${api}`)], {
    input: JSON.stringify(values),
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: 64 << 20,
  });
  const objects = parseAllDocuments(text).map((document) => document.toJS());
  const ofKind = (kind: string): any[] => objects.filter((object) => object?.kind === kind);
  const groups: any[] = ofKind('PrometheusRule').flatMap(({ spec }) => spec.groups);
  return { ofKind, groups, alerts: groups.flatMap(({ rules }) => rules).filter(({ alert }) => alert) };
}
