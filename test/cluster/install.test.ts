import { beforeAll, describe, expect, test } from 'vitest';
import { DEPLOYMENT, JOB, NAMESPACE, POD, SECRET, SERVICE } from '../../operator/kube/kinds.ts';
import { ADAPTER_CONFIG } from '../../operator/watch/resources.ts';
import { readBuy, runBuyerFlow } from '../support/buyer-flow.ts';
import { query, withDatabase } from '../support/sql.ts';
import { avails, bundledUrl, installChart, leader, until } from './support/chart.ts';
import { apply, decode, get, kubectl, list, SYSTEM } from './support/cluster.ts';
import { EXAMPLE, exampleTenant } from './support/example.ts';
import { IMAGE, ROOT } from './support/images.ts';
import { createNamespace, servingTenant, tenantAt } from './support/tenants.ts';
import type { TestTenant } from './support/tenants.ts';

let notes: string;
let tenant: TestTenant;

const databases = async () =>
  (await query(await bundledUrl(), 'SELECT datname FROM pg_database')).map((row) => row.datname);

beforeAll(async () => {
  notes = await installChart();
  tenant = tenantAt(await createNamespace('news', { adapter: false }), 'harbor-news');
  await tenant.kubectl('apply', '--filename', EXAMPLE);
  await tenant.kubectl('wait', '--for=condition=Ready', 'tenant/harbor-news', '--timeout=5m');
  await tenant.answers(await tenant.token(), 200);
});

describe('the example tenant', () => {
  test('[cluster.main-job] sells to the official MCP client through its Service', async () => {
    const buy = await runBuyerFlow(await tenant.url(), await tenant.token());
    const database = await bundledUrl({ database: (await tenant.status()).database });
    expect(await query(database, 'SELECT id FROM media_buys')).toEqual([{ id: buy.media_buy_id }]);
    expect(notes).toContain('kubectl apply -f examples/tenant.yaml');
  });

  test('[cluster.status] says what runs, in conditions that kstatus reads', async () => {
    const { conditions, ...status } = await tenant.status();
    expect(Object.fromEntries(conditions.map((each: any) => [each.type, each.status]))).toEqual({
      Ready: 'True',
      Reconciling: 'False',
      Stalled: 'False',
      AdapterReady: 'True',
      DatabaseReady: 'True',
      Migrated: 'True',
      Available: 'True',
      UpToDate: 'True',
    });
    expect(status).toMatchObject({
      observedGeneration: 1,
      url: `http://harbor-news-agent.${tenant.namespace}.svc:8080`,
      image: IMAGE,
      schemaVersion: expect.stringMatching(/^\d{4}$/),
    });
    expect((await get(ADAPTER_CONFIG, tenant.namespace, 'simulator')).status.conditions[0]).toMatchObject({
      type: 'Ready',
      status: 'True',
    });
    expect(await tenant.events()).toContainEqual(
      expect.objectContaining({ type: 'Normal', reason: 'Ready' }),
    );
    expect((await avails('status')).stdout).toMatch(
      new RegExp(`${tenant.namespace}/harbor-news +Ready +yes +${IMAGE}`),
    );
  });

  test("[cluster.agent-has-least] has no Kubernetes credentials, no buyer's token, and no right to change its schema", async () => {
    const [pod] = await tenant.pods();
    expect(pod.spec.volumes.map(({ name }: any) => name)).toEqual(['config', 'tmp', 'credentials']);
    const dump = `JSON.stringify([process.env, fs.globSync('/etc/avails/*/*').map((file) => fs.readFileSync(file, 'utf8'))])`;
    const seen = await tenant.kubectl('exec', pod.metadata.name, '--', 'node', '--print', dump);
    expect(seen).toContain('Harbor News');
    const adminPassword = decode(await get(SECRET, SYSTEM, 'avails-postgres'), 'password');
    const ownerPassword = new URL(await tenant.configValue('database-owner-url')).password;
    for (const kept of [await tenant.token(), adminPassword, ownerPassword]) expect(seen).not.toContain(kept);

    const agent = await bundledUrl({ url: await tenant.configValue('database-url') });
    await expect(query(agent, 'CREATE TABLE mine (id int)')).rejects.toThrow('permission denied');
    await expect(query(agent, 'DROP TABLE media_buys')).rejects.toThrow('must be owner');

    const told = JSON.stringify([
      await tenant.status(),
      await tenant.events(),
      await kubectl('logs', '--namespace', SYSTEM, (await leader()).metadata.name),
    ]);
    for (const kept of [await tenant.token(), adminPassword, ownerPassword]) expect(told).not.toContain(kept);
  });

  test('[cluster.gitops] labels all its objects, with nothing that Argo CD or Flux would prune by', async () => {
    await tenant.kubectl(
      'label',
      'tenant/harbor-news',
      'app.kubernetes.io/instance=news',
      'kustomize.toolkit.fluxcd.io/name=news',
    );
    // Applied again as Flux does it: no field of the manifest is the operator's, so nothing conflicts or changes.
    await tenant.kubectl(
      'apply',
      '--server-side',
      '--field-manager=kustomize-controller',
      '--filename',
      EXAMPLE,
    );
    expect((await tenant.read()).metadata.generation).toBe(1);
    const objects = await Promise.all(
      [SECRET, SERVICE, DEPLOYMENT, JOB, POD].map((kind) => list(kind, tenant.namespace)),
    );
    for (const { metadata } of objects.flat()) {
      expect(metadata.labels['avails.dev/tenant'], metadata.name).toBe('harbor-news');
      expect(Object.keys(metadata.labels).join()).not.toMatch(/instance|fluxcd/);
    }
    expect(objects[0]!.map(({ metadata }) => metadata.name)).toEqual(
      expect.arrayContaining(['harbor-news-admin', 'harbor-news-token-acme', 'harbor-news-token-trial']),
    );
  });
});

test('[cluster.api-refuses] the API server takes the production example, and refuses what cannot work', async () => {
  await tenant.kubectl('apply', '--dry-run=server', '--filename', `${ROOT}/examples/production.yaml`);
  const attempt = (name: string, changes?: object) => apply(exampleTenant(tenant.namespace, name, changes));
  await expect(attempt('1st.news')).rejects.toThrow('becomes the Service');
  await expect(attempt('typo', { workload: { replica: 2 } })).rejects.toThrow('unknown field');
  await expect(
    attempt('both', { workload: { replicas: 2, autoscaling: { maxReplicas: 3 } } }),
  ).rejects.toThrow('not both');
  await expect(attempt('hostless', { expose: { ingress: {} } })).rejects.toThrow('expose needs url');
  await expect(attempt('env', { workload: { env: [{ name: 'DATABASE_URL', value: 'x' }] } })).rejects.toThrow(
    'the operator sets',
  );
});

test('[cluster.crds-fit-kubectl-apply] the CRDs fit in the annotation that kubectl apply writes', async () => {
  const applied = await kubectl(
    'apply',
    '--dry-run=server',
    '--filename',
    `${ROOT}/crds/generated`,
    '--output=json',
  );
  const sizes = JSON.parse(applied).items.map(
    ({ metadata }: any) => metadata.annotations['kubectl.kubernetes.io/last-applied-configuration'].length,
  );
  expect(sizes).toHaveLength(2);
  expect(Math.max(...sizes)).toBeLessThan(256 * 1024);
});

describe.concurrent('data', () => {
  test('[cluster.retain] a Tenant made again has its buys, tokens and keys', async () => {
    const namespace = await createNamespace('retain');
    const first = await servingTenant(namespace, 'kept');
    const token = await first.token();
    const buy = await runBuyerFlow(await first.url(), token);
    const keys = async () => (await fetch(`${await first.url()}/.well-known/jwks.json`)).json();
    const published = await keys();
    await first.delete();
    await until(async () => expect(await get(SERVICE, namespace, 'kept-agent')).toBeUndefined());

    const again = await servingTenant(namespace, 'kept');
    expect(await readBuy(await again.url(), token, buy.media_buy_id)).toMatchObject({
      status: 'paused',
      total_budget: buy.total_budget,
    });
    expect(await keys()).toEqual(published);
  });

  test('[cluster.databases-apart] [cluster.delete] namesakes share no database, and Delete takes one with its namespace', async () => {
    const twin = await servingTenant(await createNamespace('twin'), 'harbor-news', {
      deletionPolicy: 'Delete',
    });
    const [ours, theirs] = [(await twin.status()).database, (await tenant.status()).database];
    expect(ours).not.toBe(theirs);
    expect(await twin.statusFor(await tenant.token())).toBe(401);
    for (const key of ['database-url', 'database-owner-url']) {
      const url = await bundledUrl({ url: await twin.configValue(key) });
      await expect(query(withDatabase(url, theirs), 'SELECT 1')).rejects.toThrow(
        'permission denied for database',
      );
    }

    await kubectl('delete', 'namespace', twin.namespace, '--timeout=4m');
    expect(await get(NAMESPACE, undefined, twin.namespace)).toBeUndefined();
    expect(await databases()).toContain(theirs);
    expect(await databases()).not.toContain(ours);
    expect(
      await query(await bundledUrl(), 'SELECT 1 FROM pg_roles WHERE starts_with(rolname, $1)', [ours]),
    ).toEqual([]);
  });

  test('[cluster.any-name] the longest name works, with ids that no Secret could be named for', async () => {
    const namespace = await createNamespace('n'.repeat(58));
    const ids = ['Acme_Corp', 'acme-corp', 'acme_corp', 'acme.corp', `A${'.'.repeat(127)}`];
    const long = await servingTenant(namespace, `${'a'.repeat(43)}-${'z'.repeat(13)}`, {
      advertisers: ids.map((id) => ({ id, name: id })),
      deletionPolicy: 'Delete',
    });
    const tokens = (await list(SECRET, namespace)).filter(
      ({ metadata }) => metadata.annotations?.['avails.dev/advertiser'],
    );
    expect(
      tokens.map(({ metadata }): string => metadata.annotations['avails.dev/advertiser']).sort(),
    ).toEqual(ids.toSorted());
    for (const token of tokens) expect(await long.statusFor(decode(token, 'token'))).toBe(200);

    await long.delete();
    await until(async () => expect(await list(SECRET, namespace)).toEqual([]));
  });
});
