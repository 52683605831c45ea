import { spawnSync } from 'node:child_process';
import { mkdtempDisposable, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { AGENT_ALERTS } from './observability/agent-alerts.ts';
import { OPERATOR_ALERTS } from './observability/operator-alerts.ts';
import { renderChart } from './observability/rendered.ts';
import { selectorOf } from './observability/scenario.ts';
import type { Scenario } from './observability/scenario.ts';

const CASES = { ...AGENT_ALERTS, ...OPERATOR_ALERTS };
const chart = renderChart();

/** A promtool test that `alert` fires with exactly these labels, or with none given, that it does not fire. */
function promtoolTest(
  alert: string,
  name: string,
  { minute, series }: Scenario,
  labels?: Record<string, string>,
) {
  const firing = { alertname: alert, alertstate: 'firing' };
  return {
    name,
    interval: '1m',
    input_series: Object.entries(series).map(([selector, values]) => ({ series: selector, values })),
    promql_expr_test: [
      {
        expr: selectorOf('ALERTS', firing),
        eval_time: `${minute}m`,
        exp_samples: labels ? [{ labels: selectorOf('ALERTS', { ...firing, ...labels }), value: 1 }] : [],
      },
    ],
  };
}

async function promtool(groups: object[], tests: object[]) {
  await using folder = await mkdtempDisposable(join(tmpdir(), 'avails-rules-'));
  await writeFile(join(folder.path, 'rules.yaml'), JSON.stringify({ groups }));
  await writeFile(join(folder.path, 'tests.yaml'), JSON.stringify({ rule_files: ['rules.yaml'], tests }));
  const { stdout, stderr } = spawnSync('promtool', ['test', 'rules', 'tests.yaml'], {
    cwd: folder.path,
    encoding: 'utf8',
  });
  return stdout + stderr;
}

describe('[observe.alerts] promtool', () => {
  test('has cases for every alert', () => {
    expect(Object.keys(CASES)).toEqual(chart.alerts.map(({ alert }) => alert));
  });

  test.for(chart.alerts)('$alert fires and stays quiet', async ({ alert, labels: own, annotations }) => {
    const { labels, fires, quiet } = CASES[alert]!;
    const tests = [
      ...Object.entries(fires).map(([name, scenario]) =>
        promtoolTest(alert, `fires ${name}`, scenario, { ...(scenario.labels ?? labels), ...own }),
      ),
      ...Object.entries(quiet).map(([name, scenario]) => promtoolTest(alert, `is quiet ${name}`, scenario)),
    ];
    expect(await promtool(chart.groups, tests)).toContain('SUCCESS');
    expect(Object.keys(labels)).toEqual(
      expect.arrayContaining(annotations.summary.match(/(?<=\$labels\.)\w+/g) ?? []),
    );
  });

  test('follows the objective', async () => {
    const alert = 'AvailsErrorBudgetFastBurn';
    const { labels, fires, quiet } = CASES[alert]!;
    const withObjective = (objective: number | string) =>
      renderChart({ monitoring: { alerts: { objective } } }).groups;
    const lax = promtoolTest(alert, 'lax', fires['at 1% for six hours']!);
    const strict = promtoolTest(alert, 'strict', quiet['at 0.5%']!, { ...labels, severity: 'critical' });
    expect(await promtool(withObjective(99), [lax])).toContain('SUCCESS');
    expect(await promtool(withObjective('99.99'), [strict])).toContain('SUCCESS');
  });
});

describe('[observe.chart-values] the chart', () => {
  const counts = ({ ofKind }: typeof chart) =>
    ['PodMonitor', 'PrometheusRule'].map((kind) => ofKind(kind).length);
  const both = (enabled: boolean) => ({ monitoring: { podMonitors: { enabled }, alerts: { enabled } } });

  test('has monitors and rules where the cluster has their API, unless a value says otherwise', () => {
    expect(counts(chart)).toEqual([2, 1]);
    expect(counts(renderChart({}, []))).toEqual([0, 0]);
    expect(counts(renderChart(both(true), []))).toEqual([2, 1]);
    expect(counts(renderChart(both(false)))).toEqual([0, 0]);
  });

  test('labels, links, places and leaves out as asked', () => {
    const { ofKind, alerts } = renderChart({
      watchNamespaces: ['news'],
      monitoring: {
        labels: { release: 'prometheus' },
        alerts: {
          disabled: ['AvailsDrift'],
          labels: { team: 'ads' },
          runbookUrl: 'https://wiki.example/runbooks',
        },
        dashboards: { namespace: 'grafana', annotations: { grafana_folder: 'Avails' } },
      },
    });
    for (const { metadata } of [...ofKind('PodMonitor'), ...ofKind('PrometheusRule')])
      expect(metadata.labels.release).toBe('prometheus');
    expect(ofKind('PodMonitor').map(({ spec }) => spec.namespaceSelector)).toContainEqual({
      matchNames: ['news'],
    });
    expect(alerts.map(({ alert }) => alert)).toEqual(
      Object.keys(CASES).filter((alert) => alert !== 'AvailsDrift'),
    );
    expect(alerts.find(({ alert }) => alert === 'AvailsRolloutHalted')).toMatchObject({
      labels: { severity: 'critical', team: 'ads' },
      annotations: { runbook_url: 'https://wiki.example/runbooks#availsrollouthalted' },
    });
    const placed = ofKind('ConfigMap').filter(({ metadata }) => metadata.namespace === 'grafana');
    expect(placed.map(({ metadata }) => metadata.annotations.grafana_folder)).toEqual([
      'Avails',
      'Avails',
      'Avails',
    ]);
  });

  test('refuses to disable an alert that does not exist', () => {
    expect(() => renderChart({ monitoring: { alerts: { disabled: ['AvailsDirft'] } } })).toThrow(
      'no alert named AvailsDirft',
    );
  });
});
