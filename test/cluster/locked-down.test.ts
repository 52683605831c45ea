import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { runBuyerFlow } from '../support/buyer-flow.ts';
import { query, withDatabase } from '../support/sql.ts';
import { installChart, operatorMetric, operatorPods, until } from './support/chart.ts';
import { apply, helm, kubectl, secret, SYSTEM } from './support/cluster.ts';
import { ROOT } from './support/images.ts';
import { PORT, startOutsidePostgres } from './support/outside-postgres.ts';
import { createNamespace, createTenant, servingTenant, tenantAt } from './support/tenants.ts';

let watched: string, unwatched: string;
let postgres: Awaited<ReturnType<typeof startOutsidePostgres>>;

const values = () => ({
  watchNamespaces: [watched],
  installationId: 'locked-down',
  postgres: {
    adminUrlSecretRef: { name: 'outside', key: 'url' },
    caSecretRef: { name: 'outside', key: 'ca' },
  },
});

const sessionsOf = (role: string) =>
  query(
    postgres.url,
    'SELECT ssl, client_addr FROM pg_stat_activity JOIN pg_stat_ssl USING (pid) WHERE usename = $1',
    [role],
  );

/** The chart of a release whose Tenant had no `canary`. */
function earlierChart() {
  const folder = join(dirname(process.env.CHART!), 'earlier');
  cpSync(join(ROOT, 'charts/avails'), folder, { recursive: true });
  const file = join(folder, 'files/crds/tenants.avails.dev.yaml');
  const crd = parse(readFileSync(file, 'utf8'));
  delete crd.spec.versions[0].schema.openAPIV3Schema.properties.spec.properties.canary;
  writeFileSync(file, JSON.stringify(crd));
  return folder;
}

beforeAll(async () => {
  [watched, unwatched] = [await createNamespace('watched'), await createNamespace('unwatched')];
  postgres = await startOutsidePostgres(watched, { role: 'app', password: 'app-password' });
  // As on a managed service, the administrator is no superuser.
  await query(postgres.url, `CREATE ROLE admin LOGIN CREATEDB CREATEROLE PASSWORD 'p@ss/word'`);
  const url = `postgres://admin:${encodeURIComponent('p@ss/word')}@${postgres.host}:${PORT.direct}/postgres`;
  await apply(secret(SYSTEM, 'outside', { url, ca: postgres.ca }));
  await installChart(values());
});

afterAll(() => postgres.stop());

describe.concurrent('PostgreSQL outside the cluster', () => {
  test('[cluster.postgres-tls] the operator, the migration and the agent all reach it over verified TLS', async () => {
    const tenant = await servingTenant(watched, 'secure');
    await runBuyerFlow(await tenant.url(), await tenant.token());
    expect(await tenant.configValue('database-url')).toContain('sslmode=verify-full');
    const sessions = await sessionsOf(`${(await tenant.status()).database}_agent`);
    expect(new Set(sessions.map(({ ssl }) => ssl))).toEqual(new Set([true]));
    expect(sessions.length).toBeLessThanOrEqual(11);
  });

  test('[cluster.pgbouncer] a tenant sells through PgBouncer in transaction mode, with a role that owns nothing', async () => {
    await query(
      postgres.url,
      `CREATE ROLE owner LOGIN PASSWORD 'owner-password'; CREATE ROLE app LOGIN PASSWORD 'app-password'`,
    );
    await query(postgres.url, 'CREATE DATABASE pooled OWNER owner');
    const url = (role: string, port: number) =>
      `postgres://${role}:${role}-password@${postgres.host}:${port}/pooled`;
    await apply(
      secret(watched, 'db', {
        url: url('app', PORT.pooled),
        directUrl: url('app', PORT.direct),
        ownerUrl: url('owner', PORT.direct),
        ca: postgres.ca,
      }),
    );
    const database = Object.fromEntries(
      ['url', 'directUrl', 'ownerUrl', 'ca'].map((key) => [`${key}SecretRef`, { name: 'db', key }]),
    );
    const tenant = await servingTenant(watched, 'pooled', { database });

    const [agent, token] = [await tenant.url(), await tenant.token()];
    await Promise.all(Array.from({ length: 6 }, () => runBuyerFlow(agent, token)));
    expect(await query(withDatabase(postgres.url, 'pooled'), 'SELECT count(*)::int FROM media_buys')).toEqual(
      [{ count: 6 }],
    );
    const pooledSessions = (await sessionsOf('app')).filter(({ client_addr }) => client_addr === '127.0.0.1');
    expect(pooledSessions.length).toBeGreaterThan(0);
    expect(await sessionsOf('owner')).toEqual([]);
  });
});

test('[cluster.named-namespaces] limited to named namespaces, the operator has no right and no effect elsewhere', async () => {
  const [ignored, seen] = [
    await createTenant(unwatched, 'ignored', { suspend: true }),
    await createTenant(watched, 'seen', { suspend: true }),
  ];
  await seen.becomes('Ready', { reason: 'Suspended' });
  expect(await ignored.status()).toBeUndefined();
  expect(
    await kubectl(
      'get',
      'clusterroles,clusterrolebindings',
      '--selector=app.kubernetes.io/name=avails',
      '--output=name',
    ),
  ).toBe('');
  expect(await operatorMetric('watch_errors_total')).toBe(0);
});

test('[cluster.values-checked] the chart refuses a misspelt value, and values that cannot work together', async () => {
  await expect(installChart({ rollout: { soakSecond: 1 } })).rejects.toThrow('soakSecond');
  await expect(installChart({ ...values(), installationId: '' })).rejects.toThrow('set installationId');
  await expect(installChart({ postgres: { ...values().postgres, bundled: true } })).rejects.toThrow(
    'not both',
  );
});

test('[cluster.crds-upgraded-and-kept] uninstalling keeps CRDs and tenants, and an upgrade brings the CRDs up to date', async () => {
  const tenant = tenantAt(watched, 'secure');
  const pods = await tenant.podNames();
  await helm('uninstall', 'avails', '--namespace', SYSTEM, '--wait');
  await until(async () => expect(await operatorPods()).toEqual([]));
  expect(await tenant.statusFor(await tenant.token())).toBe(200);

  const field = 'spec.versions[0].schema.openAPIV3Schema.properties.spec.properties.canary.type';
  const typeOfField = () => kubectl('get', 'crd/tenants.avails.dev', `--output=jsonpath={.${field}}`);
  await installChart({ ...values(), installationId: 'mistaken' }, earlierChart());
  expect(await typeOfField()).toBe('');
  expect(await tenant.stalls('InstallationChanged')).toContain('locked-down');

  await installChart(values());
  expect(await typeOfField()).toBe('boolean');
  await tenant.ready();
  expect(await tenant.podNames()).toEqual(pods);
});

test('[cluster.named-namespaces] a named namespace that was deleted does not hold up the others', async () => {
  await installChart({ ...values(), watchNamespaces: [watched, unwatched] });
  await kubectl('delete', 'namespace', unwatched);
  await kubectl('delete', 'pod', '--namespace', SYSTEM, '--selector=app.kubernetes.io/component=operator');
  const tenant = await createTenant(watched, 'afterwards', { suspend: true });
  await tenant.becomes('Ready', { reason: 'Suspended' });
  expect(await operatorMetric('watch_errors_total')).toBeGreaterThan(0);
});
