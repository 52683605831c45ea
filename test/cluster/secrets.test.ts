import { afterAll, beforeAll, expect, test } from 'vitest';
import { KubeClient } from '../../operator/kube/client.ts';
import { Connection, loadKubeConfig } from '../../operator/kube/connection.ts';
import { SECRET } from '../../operator/kube/kinds.ts';
import { OperatorMetrics } from '../../operator/metrics.ts';
import { keepGenerated } from '../../operator/reconcile/generated.ts';
import type { Run } from '../../operator/reconcile/run.ts';
import { settingsSchema } from '../../operator/settings.ts';
import { createCaches } from '../../operator/watch/caches.ts';
import { summariseChild } from '../../operator/watch/children.ts';
import { Dependencies } from '../../operator/watch/dependencies.ts';
import { SecretReader } from '../../operator/watch/secret-reader.ts';
import { createLogger } from '../../telemetry/logger.ts';
import { until } from './support/chart.ts';
import { apply, decode, fromCluster, get, secret } from './support/cluster.ts';
import { createNamespace } from './support/tenants.ts';

// The operator's own parts, run in this process against the real API server, where their memory can be read.
const stopping = new AbortController();
const LABELS = { 'avails.dev/tenant': 'lagging', 'app.kubernetes.io/component': 'token' };
let namespace: string;

function operatorParts() {
  const settings = settingsSchema.parse({
    namespace: 'elsewhere',
    watchNamespaces: [namespace],
    agent: { image: 'none' },
  });
  const connection = new Connection(loadKubeConfig({ file: fromCluster('KUBECONFIG') }));
  const client = new KubeClient(connection, { fieldManager: 'avails', signal: stopping.signal });
  const replica = { settings, identity: 'test', log: createLogger('silent'), metrics: new OperatorMetrics() };
  const caches = createCaches(replica, client, new Dependencies({ wake: () => {}, onUnused: () => {} }));
  return { settings, client, caches, secrets: new SecretReader(client, caches.secrets) };
}

beforeAll(async () => {
  namespace = await createNamespace('secrets', { adapter: false });
});

afterAll(() => stopping.abort());

test("[cluster.secret-data-not-cached] other Secrets' data is not kept, not even the copy in kubectl's annotation", async () => {
  const { caches } = operatorParts();
  await apply(secret(namespace, 'listed', { key: 'do-not-keep' }));
  await caches.secrets.start(stopping.signal);
  await apply(secret(namespace, 'watched', { key: 'do-not-keep' }));
  await until(async () =>
    expect(caches.secrets.all().map(({ name }) => name)).toEqual(['listed', 'watched']),
  );
  expect(JSON.stringify((await get(SECRET, namespace, 'watched')).metadata)).toContain('do-not-keep');
  expect(JSON.stringify(caches.secrets.all())).not.toMatch(new RegExp(`do-not-keep|${btoa('do-not-keep')}`));
});

/** With a cache that was never started, and so knows of no Secret. */
function generate(name: string, token: string) {
  const run = { operator: operatorParts(), resource: { namespace, name: 'lagging' }, dependOn: () => {} };
  return keepGenerated(run as unknown as Run, { namespace, name, labels: LABELS }, (values) => ({
    token: values.token ?? token,
  }));
}

test('[cluster.generated-once] a Secret is generated once, however far the cache lags', async () => {
  expect([await generate('once', 'first'), await generate('once', 'second')]).toEqual([
    { token: 'first' },
    { token: 'first' },
  ]);
  expect(decode(await get(SECRET, namespace, 'once'), 'token')).toBe('first');
});

test('[cluster.generated-once] one restored from a backup is kept, and becomes the operator’s', async () => {
  await apply({
    ...secret(namespace, 'restored', { token: 'old' }),
    metadata: { namespace, name: 'restored', labels: LABELS },
  });
  expect(await generate('restored', 'new')).toEqual({ token: 'old' });
  expect(summariseChild(await get(SECRET, namespace, 'restored')).written).toBe(true);
});
