import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempDisposable, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../../../cli/dev/free-port.ts';
import { POD } from '../../../operator/kube/kinds.ts';
import { until } from '../support/chart.ts';
import { list } from '../support/cluster.ts';

const relabeling = ({ sourceLabels, targetLabel, ...rest }: any) => ({
  ...rest,
  source_labels: sourceLabels,
  target_label: targetLabel,
});

/** The scrape job that prometheus-operator documents for a PodMonitor, for the pods that it selects now. */
async function scrapeJob({ metadata, spec }: any) {
  const [{ port, relabelings, metricRelabelings = [] }] = spec.podMetricsEndpoints;
  const selector = Object.entries(spec.selector.matchLabels).map((pair) => pair.join('='));
  const pods = await list(POD, spec.namespaceSelector?.any ? undefined : metadata.namespace, selector.join());
  const targets = pods
    .filter((pod) => pod.status.podIP && !pod.metadata.deletionTimestamp)
    .map(
      ({
        metadata: { namespace, name, labels },
        spec: {
          containers: [container],
        },
        status,
      }) => {
        const discovered = Object.entries(labels).map(([label, value]) => [
          `__meta_kubernetes_pod_label_${label.replaceAll(/\W/g, '_')}`,
          value,
        ]);
        return {
          targets: [`${status.podIP}:${container.ports.find((own: any) => own.name === port).containerPort}`],
          labels: {
            ...Object.fromEntries(discovered),
            namespace,
            pod: name,
            container: container.name,
            endpoint: port,
          },
        };
      },
    );
  return {
    job_name: `${metadata.namespace}/${metadata.name}`,
    static_configs: targets,
    relabel_configs: relabelings.map(relabeling),
    metric_relabel_configs: metricRelabelings.map(relabeling),
    sample_limit: spec.sampleLimit,
  };
}

/** A real Prometheus on the node's loopback, with these PodMonitors and rule groups. */
export async function startPrometheus(monitors: object[], groups: object[]) {
  const folder = await mkdtempDisposable(join(tmpdir(), 'avails-prometheus-'));
  const config = {
    global: { scrape_interval: '5s', scrape_timeout: '5s', evaluation_interval: '5s' },
    rule_files: ['rules.yaml'],
    scrape_configs: await Promise.all(monitors.map(scrapeJob)),
  };
  await writeFile(join(folder.path, 'rules.yaml'), JSON.stringify({ groups }));
  await writeFile(join(folder.path, 'config.yaml'), JSON.stringify(config));
  const address = `127.0.0.1:${await freePort()}`;
  const server = spawn(
    'prometheus',
    [
      '--config.file=config.yaml',
      '--storage.tsdb.path=data',
      `--web.listen-address=${address}`,
      '--log.level=error',
    ],
    { cwd: folder.path, stdio: 'inherit' },
  );
  const exited = once(server, 'exit');
  const ask = async (path: string, parameters: Record<string, string> = {}) => {
    const response = await fetch(
      `http://${address}/api/v1/${path}?${new URLSearchParams(parameters).toString()}`,
    );
    const { data, error } = (await response.json()) as any;
    if (error) throw new Error(`${error} in ${JSON.stringify(parameters)}`);
    return data;
  };
  /** The samples that are numbers, as their labels and `value`. */
  const query = async (expr: string): Promise<any[]> =>
    (await ask('query', { query: expr })).result
      .map(({ metric, value }: any) => ({ ...metric, value: Number(value[1]) }))
      .filter(({ value }: any) => Number.isFinite(value));
  await until(() => query('up'));
  return {
    ask,
    query,
    async stop() {
      server.kill('SIGKILL');
      await exited;
      await folder.remove();
    },
  };
}
export type Prometheus = Awaited<ReturnType<typeof startPrometheus>>;
