import { setTimeout as sleep } from 'node:timers/promises';
import { DEPLOYMENT, JOB, NAMESPACE, SECRET, SERVICE } from '../../../operator/kube/kinds.ts';
import { ADAPTER_CONFIG, TENANT } from '../../../operator/watch/resources.ts';
import { api, kubectl, list, secret } from '../../cluster/support/cluster.ts';
import { exampleAdapter, exampleTenant } from '../../cluster/support/example.ts';
import { ROOT } from '../../cluster/support/images.ts';
import { completeJob, makeAvailable, onEachNew } from './controllers.ts';
import { copiesOf } from './plain-client.ts';
import { startOperator } from './process.ts';

const CONCURRENCY = 8;
const [FLEET, PLAIN] = ['fleet', 'plain'];
const RECONCILED = /^avails_operator_reconciles_total\{kind="Tenant"/;

async function inParallel<T>(items: T[], work: (item: T) => Promise<unknown>) {
  const remaining = items.values();
  const worker = async () => {
    for (const item of remaining) await work(item);
  };
  await Promise.all(Array.from({ length: CONCURRENCY }, worker));
}

async function seconds(work: () => Promise<unknown>) {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

const named = (prefix: string, length: number) => Array.from({ length }, (_, index) => `${prefix}-${index}`);

async function prepare(tenants: string[], otherSecrets: number) {
  await kubectl('apply', '--server-side', '--filename', `${ROOT}/crds/generated`);
  await kubectl('wait', '--for=condition=Established', 'crd', '--all');
  for (const name of [FLEET, PLAIN]) await api.create(NAMESPACE, { metadata: { name } });
  await api.create(ADAPTER_CONFIG, exampleAdapter(FLEET));
  await inParallel(named('other', otherSecrets), (name) =>
    api.create(SECRET, secret('default', name, { key: 'x'.repeat(4096) })),
  );
  await inParallel(tenants, async (name) => {
    // Nothing connects to it: no pod runs.
    await api.create(
      SECRET,
      secret(FLEET, `${name}-db`, { url: `postgres://${name}:password@127.0.0.1/${name}` }),
    );
    await api.create(
      TENANT,
      exampleTenant(FLEET, name, { database: { urlSecretRef: { name: `${name}-db`, key: 'url' } } }),
    );
  });
}

export async function measure(count: number, otherSecrets: number) {
  const tenants = named('tenant', count);
  await prepare(tenants, otherSecrets);
  const completions: Promise<unknown>[] = [];
  await onEachNew(JOB, (job) => completions.push(completeJob(job)));
  const written = Promise.withResolvers<void>();
  let services = 0;
  await onEachNew(SERVICE, () => ++services === count && written.resolve());

  const operator = await startOperator(CONCURRENCY);
  const operatorSeconds = await seconds(async () => {
    // A tenant waits twice, for its Job and for its pods, and its Service is its last object. Only then is the
    // operator asked, since asking costs it time.
    await written.promise;
    await operator.until(/^avails_operator_reconciles_total\{kind="Tenant",outcome="waiting"/, 2 * count);
  });
  const writes = await operator.writes();
  const cpuSeconds = await operator.metric(/^process_cpu_seconds_total/);

  await inParallel(await list(DEPLOYMENT, FLEET), ({ metadata }) => makeAvailable(metadata));
  await operator.until(/^avails_operator_tenants\{condition="Ready",status="True"/, count);
  // The event that says so follows each status.
  await sleep(2000);
  const settled = { writes: await operator.writes(), reconciles: await operator.metric(RECONCILED) };
  await inParallel(tenants, (name) =>
    api.patch(TENANT, { namespace: FLEET, name }, { metadata: { labels: { touched: 'yes' } } }),
  );
  await operator.until(RECONCILED, settled.reconciles + count);
  let writesAtRest = (await operator.writes()) - settled.writes;
  let peakMiB = operator.peakMiB();
  await operator.stop();

  const restarted = await startOperator(CONCURRENCY);
  await restarted.until(RECONCILED, count);
  writesAtRest += await restarted.writes();
  peakMiB = Math.max(peakMiB, restarted.peakMiB());
  await restarted.stop();

  const copies = await copiesOf(FLEET, PLAIN);
  const plainSeconds = await seconds(async () => {
    await inParallel(copies, async (objects) => {
      for (const { kind, manifest } of objects) await api.apply(kind, manifest);
    });
    await Promise.all(completions);
  });
  const objects = copies.flat().length;
  return {
    tenants: count,
    otherSecrets,
    concurrency: CONCURRENCY,
    objects,
    writes,
    operatorSeconds,
    cpuSeconds,
    plainSeconds,
    peakMiB,
    writesAtRest,
  };
}
