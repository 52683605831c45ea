import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { SECRET } from '../../operator/kube/kinds.ts';
import { spansIn } from '../observability/spans.ts';
import { runBuyerFlow } from '../support/buyer-flow.ts';
import { startReceiver } from '../support/receiver.ts';
import { query } from '../support/sql.ts';
import { bundledUrl, installChart, leader, operatorMetric, operatorPods, until } from './support/chart.ts';
import { cluster, fromCluster, get, kubectl, SYSTEM } from './support/cluster.ts';
import { createNamespace, createTenant, tenantAt } from './support/tenants.ts';

let namespace: string;

const collector = await startReceiver(() => 200, fromCluster('NODE_IP'));

beforeAll(async () => {
  await installChart({ operator: { replicas: 2, env: { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url } } });
  namespace = await createNamespace('faults');
});

afterAll(() => collector[Symbol.dispose]());

async function leaderGauges() {
  const staying = (await operatorPods()).filter(({ metadata }) => !metadata.deletionTimestamp);
  const pages = staying.map(async ({ status }) =>
    (await fetch(`http://${status.podIP}:9090/metrics`)).text(),
  );
  return (await Promise.all(pages)).map((page) => /^avails_operator_leader (\d)/m.exec(page)![1]!).sort();
}

test('[cluster.leader-killed] a leader killed in the middle of a reconcile is replaced, and its work is finished', async () => {
  await until(async () => expect(await leaderGauges()).toEqual(['0', '1']));

  // CREATE DATABASE waits for this lock, which stops each reconcile after its Secrets and roles.
  const admin = new pg.Client(await bundledUrl());
  await admin.connect();
  await admin.query('BEGIN; LOCK pg_database IN SHARE MODE');
  const tenants = await Promise.all(['one', 'two'].map((name) => createTenant(namespace, name)));
  // Autovacuum's workers queue for it too. Not asked of `admin`, whose transaction would keep its first answer.
  const blocked = `SELECT 1 FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE relation = 'pg_database'::regclass AND NOT granted AND application_name = 'avails-operator'`;
  await until(async () => expect(await query(await bundledUrl(), blocked)).toHaveLength(2));
  const tokens = await Promise.all(tenants.map((tenant) => tenant.token()));
  const killed = await leader();
  await cluster('kill', killed.status.containerStatuses[0].containerID.replace('containerd://', ''));
  await admin.end();

  for (const tenant of tenants) await tenant.ready();
  expect(await Promise.all(tenants.map((tenant) => tenant.token()))).toEqual(tokens);
  await tenants[0]!.answers(tokens[0]!, 200);
  await runBuyerFlow(await tenants[0]!.url(), tokens[0]!);
  const databases = await query(
    await bundledUrl(),
    `SELECT 1 FROM pg_database WHERE starts_with(datname, $1)`,
    [`avails_${namespace.replace('-', '_')}`],
  );
  expect(databases).toHaveLength(2);
  for (const tenant of tenants) expect(await tenant.jobs()).toHaveLength(1);
});

test('[cluster.reconcile-traces] a reconcile is a trace, with its calls to the API server inside', async () => {
  await until(async () => {
    const spans = spansIn(collector.received);
    const reconciles = spans.filter(
      ({ name, attributes }) =>
        name === 'reconcile Tenant' && attributes['avails.resource'] === `${namespace}/one`,
    );
    const parents = spans
      .filter(({ name }) => name === 'kubernetes PATCH')
      .map(({ parentSpanId }) => parentSpanId);
    expect(reconciles.some(({ spanId }) => parents.includes(spanId))).toBe(true);
  });
});

test('[cluster.fail-over] a leader that is stopped hands over to the other replica', async () => {
  const { metadata } = await leader();
  await kubectl('delete', 'pod', '--namespace', SYSTEM, metadata.name);
  await until(async () => expect(await operatorMetric('tenants{condition="Ready",status="True"')).toBe(2));
  expect((await leader()).metadata.name).not.toBe(metadata.name);
});

test('[cluster.api-restart] when the API server restarts, agents keep serving and all converges', async () => {
  const one = tenantAt(namespace, 'one');
  const [url, token, pods] = [await one.url(), await one.token(), await one.podNames()];
  const late = await createTenant(namespace, 'late');
  await cluster('restart-api');
  await runBuyerFlow(url, token);

  await late.ready();
  await late.answers(await late.token(), 200);
  // The watches are back: a change made now is noticed.
  await one.kubectl('delete', 'secret', 'one-agent-credentials');
  await until(async () => expect(await get(SECRET, namespace, 'one-agent-credentials')).toBeDefined());
  await one.ready();
  expect([await one.token(), await one.podNames()]).toEqual([token, pods]);
});
