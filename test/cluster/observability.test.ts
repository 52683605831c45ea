import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { CONFIG_MAP } from '../../operator/kube/kinds.ts';
import { ADAPTER_CONFIG } from '../../operator/watch/resources.ts';
import { spansIn } from '../observability/spans.ts';
import { startReceiver } from '../support/receiver.ts';
import { runBuyerFlow } from '../support/buyer-flow.ts';
import { buyerAt, displayPackage, order } from '../support/buyer.ts';
import { startPrometheus } from './observability/prometheus.ts';
import type { Prometheus } from './observability/prometheus.ts';
import { renderChart } from './observability/rendered.ts';
import { installChart, until } from './support/chart.ts';
import { api, fromCluster, list, SYSTEM } from './support/cluster.ts';
import { exampleAdapter } from './support/example.ts';
import { REPOSITORY } from './support/images.ts';
import { createNamespace, createTenant, servingTenant } from './support/tenants.ts';
import type { TestTenant } from './support/tenants.ts';

const collector = await startReceiver(() => 200, fromCluster('NODE_IP'));
const chart = renderChart();

let namespace: string;
let busy: TestTenant;
let prometheus: Prometheus;
let dashboards: any[];

/** Fills in the variables, as Grafana would with the busy tenant chosen. */
function filled(expr: string) {
  const values: Record<string, string> = {
    namespace,
    tenant: 'busy',
    installation: SYSTEM,
    __rate_interval: '5m',
    __range: '1h',
  };
  return expr.replaceAll(/\$(\w+)/g, (_, name: string) => values[name]!);
}

const queriesOf = ({ panels }: any): string[] =>
  panels.flatMap(({ targets = [] }) => targets.map(({ expr }) => filled(expr)));

async function withoutData(queries: string[]) {
  const empty = [];
  for (const query of queries) if ((await prometheus.query(query)).length === 0) empty.push(query);
  return empty;
}

/** Calls, bookings, a refused token and a reconcile. */
async function traffic() {
  await runBuyerFlow(await busy.url(), await busy.token());
  await busy.statusFor('no-such-token');
  await busy.change({ rotation: { overlapSeconds: Date.now() % 3600 } });
}

beforeAll(async () => {
  const env = { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url };
  await installChart({ operator: { replicas: 2, env }, agent: { env } });
  namespace = await createNamespace('observed');
  await api.create(
    ADAPTER_CONFIG,
    exampleAdapter(namespace, 'failing', { mock: { failConnectionCheck: true } }),
  );
  const [cutOff, retired] = await Promise.all([
    createTenant(namespace, 'cut-off', { adapterRef: { name: 'failing' } }),
    servingTenant(namespace, 'retired'),
  ]);
  await retired.change({ deactivated: true });
  busy = await servingTenant(namespace, 'busy', { workload: { replicas: 2 } });
  await cutOff.becomes('Available', { status: 'True' });
  await retired.becomes('Available', { status: 'False' });

  const labelled = await list(CONFIG_MAP, SYSTEM, 'grafana_dashboard=1');
  dashboards = labelled.flatMap(({ data }) => Object.values<string>(data).map((text) => JSON.parse(text)));
  prometheus = await startPrometheus(chart.ofKind('PodMonitor'), chart.groups);
  await until(async () => expect(await prometheus.query('up == 1')).toHaveLength(5));
});

afterAll(async () => {
  await prometheus?.stop();
  collector[Symbol.dispose]();
});

test('[observe.dashboards-have-data] every query and variable of the installed dashboards returns data', async () => {
  expect(dashboards.map(({ uid }) => uid)).toEqual(['avails-fleet', 'avails-operator', 'avails-tenant']);
  const queries = dashboards.flatMap(queriesOf);
  await until(async () => {
    await traffic();
    expect(await withoutData(queries)).toEqual([]);
  });
  for (const { name, query } of dashboards.flatMap(({ templating }) => templating.list.slice(1))) {
    const [, series, label] = /^label_values\((.+), (\w+)\)$/.exec(filled(query))!;
    expect(await prometheus.ask(`label/${label}/values`, { 'match[]': series! })).toContain(
      filled(`$${name}`),
    );
  }
});

test('[observe.counted-once] an approval that two replicas report shows once', async () => {
  const buyer = buyerAt(await busy.url(), await busy.token());
  await buyer.call('create_media_buy', order({ packages: [displayPackage({ budget: 200_000 })] }));
  await expect.poll(() => prometheus.query('avails_approvals_waiting == 1')).toHaveLength(2);
  const panel = dashboards.flatMap(({ panels }) => panels).find(({ title }) => title === 'Approvals');
  expect(await prometheus.query(filled(panel.targets[0].expr))).toContainEqual({
    kind: 'mediaBuy',
    value: 1,
  });
});

test('[observe.alerts-see-pods] the rules select real series, and find the one tenant whose ad server is down', async () => {
  const selectors = chart.groups
    .flatMap(({ rules }) => rules)
    .flatMap(({ expr }) => expr.match(/(?<![:\w])(avails_\w+|process_\w+|up\b)(\{[^}]*\})?/g) ?? []);
  await expect.poll(() => withoutData(selectors)).toEqual([]);
  const { groups } = await prometheus.ask('rules');
  expect(groups.flatMap(({ rules }: any) => rules).filter(({ health }: any) => health !== 'ok')).toEqual([]);
  // Only the critical ones: a loaded test machine makes some of the others pending.
  await expect
    .poll(() => prometheus.query(`ALERTS{severity="critical", namespace=~"${namespace}|${SYSTEM}|"}`))
    .toEqual([expect.objectContaining({ alertname: 'AvailsAdServerDown', namespace, tenant: 'cut-off' })]);
});

test("[observe.tracing-from-chart] the chart's values make the operator and the agents export spans", async () => {
  const sources = () =>
    spansIn(collector.received).map(({ name, resource }) =>
      [resource['service.name'], resource['avails.tenant'], name].join(),
    );
  await expect.poll(sources).toContain('avails-operator,,reconcile Tenant');
  await expect.poll(sources).toContain('avails-agent,busy,tool create_media_buy');
  expect(collector.received.map(({ body }) => body).join()).not.toContain(await busy.token());
});

test('[observe.halt-alerts] a failed migration in a rollout fires an alert that names the tenant and the cause', async () => {
  await prometheus.stop();
  onTestFinished(async () => {
    await installChart();
  });
  await installChart({ agent: { image: `${REPOSITORY}:bad-migration` } });
  prometheus = await startPrometheus(chart.ofKind('PodMonitor'), chart.groups);
  await expect
    .poll(async () => (await prometheus.ask('alerts')).alerts)
    .toContainEqual(
      expect.objectContaining({
        state: 'firing',
        labels: { alertname: 'AvailsRolloutHalted', namespace: SYSTEM, severity: 'critical' },
        annotations: expect.objectContaining({
          description: expect.stringContaining(`${namespace}/busy (MigrationFailed)`),
        }),
      }),
    );
});
