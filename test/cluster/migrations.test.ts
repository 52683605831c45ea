import { beforeAll, describe, expect, test } from 'vitest';
import { HouseAdServer, TOKEN } from '../../examples/custom-adapter/ad-server.ts';
import { ADAPTER_CONFIG } from '../../operator/watch/resources.ts';
import { runBuyerFlow } from '../support/buyer-flow.ts';
import { query } from '../support/sql.ts';
import { bundledUrl, installChart, until } from './support/chart.ts';
import { api, apply, fromCluster, kubectl, secret } from './support/cluster.ts';
import { EXAMPLE_SPEC, exampleAdapter } from './support/example.ts';
import { IMAGE, REPOSITORY } from './support/images.ts';
import { holdMigration } from './support/migration-lock.ts';
import { createNamespace, createTenant, servingTenant } from './support/tenants.ts';

let namespace: string;

beforeAll(async () => {
  await installChart();
  namespace = await createNamespace('migrations');
});

/** Adds a container that never ends to each pod that asks, as a service mesh does. */
function sidecarInjector() {
  const sidecar = `Object.spec.containers{name: "mesh", image: "${IMAGE}",
    command: ["node", "-e", "process.on('SIGTERM', process.exit); setInterval(() => {}, 1e6)"],
    securityContext: Object.spec.containers.securityContext{allowPrivilegeEscalation: false,
      capabilities: Object.spec.containers.securityContext.capabilities{drop: ["ALL"]}}}`;
  const [apiVersion, metadata] = ['admissionregistration.k8s.io/v1', { name: 'mesh' }];
  const spec = {
    matchConstraints: {
      resourceRules: [{ apiGroups: [''], apiVersions: ['v1'], operations: ['CREATE'], resources: ['pods'] }],
    },
    matchConditions: [
      {
        name: 'asked',
        expression: `has(object.metadata.annotations) && 'example.com/mesh' in object.metadata.annotations`,
      },
    ],
    reinvocationPolicy: 'Never',
    mutations: [
      {
        patchType: 'JSONPatch',
        jsonPatch: { expression: `[JSONPatch{op: "add", path: "/spec/containers/-", value: ${sidecar}}]` },
      },
    ],
  };
  return [
    { apiVersion, kind: 'MutatingAdmissionPolicy', metadata, spec },
    { apiVersion, kind: 'MutatingAdmissionPolicyBinding', metadata, spec: { policyName: 'mesh' } },
  ];
}

describe.concurrent('the migration Job', () => {
  test('[cluster.failed-migration] [cluster.revoke-while-failing] when it fails, old pods serve and restart, and tokens can be revoked', async () => {
    const tenant = await servingTenant(namespace, 'failing');
    const [pods, acme, trial] = [await tenant.podNames(), await tenant.token(), await tenant.token('trial')];
    await tenant.change({ image: `${REPOSITORY}:bad-migration`, displayName: 'Renamed' });
    expect(await tenant.stalls('MigrationFailed')).toContain('no_such_table');
    expect(await tenant.status()).toMatchObject({ image: IMAGE, targetImage: `${REPOSITORY}:bad-migration` });
    expect(await tenant.condition('Migrated')).toMatchObject({ status: 'False' });
    expect(await tenant.condition('Available')).toMatchObject({ status: 'True' });

    await tenant.change({ advertisers: [EXAMPLE_SPEC.advertisers[0]] });
    await tenant.answers(trial, 401);
    expect(await tenant.statusFor(acme)).toBe(200);
    expect(await tenant.podNames()).toEqual(pods);

    await tenant.kubectl('delete', 'pod', pods[0]!, '--wait=false');
    await until(async () =>
      expect(
        (await tenant.pods()).map(({ metadata, status }) => [
          pods.includes(metadata.name),
          status.containerStatuses?.[0].ready,
        ]),
      ).toEqual([[false, true]]),
    );
    await tenant.answers(acme, 200);
    expect(await tenant.configValue('config.json')).toContain('Harbor News');

    await tenant.change({ image: null });
    await tenant.ready();
    expect(await tenant.configValue('config.json')).toContain('Renamed');
  });

  test('[cluster.job-finishes-first] [cluster.going-back] it finishes before the next starts, and an older image runs on its schema', async () => {
    const tenant = await servingTenant(namespace, 'hurried');
    let running: any;
    {
      await using lock = await holdMigration(tenant);
      await tenant.change({ image: `${REPOSITORY}:next` });
      await lock.reached();
      await until(async () =>
        expect(await tenant.pods('migration')).toMatchObject([{ status: { phase: 'Running' } }]),
      );
      [running] = await tenant.jobs();
      await tenant.change({ image: null });
      await tenant.becomes('Ready', { message: `Waiting for Job ${running.metadata.name} to finish.` });
      expect(await tenant.jobs()).toMatchObject([{ metadata: { uid: running.metadata.uid } }]);
    }
    await tenant.ready();
    await until(async () =>
      expect(await tenant.status()).toMatchObject({ image: IMAGE, schemaVersion: '9001' }),
    );
    expect((await tenant.jobs()).map(({ metadata }) => metadata.name)).not.toContain(running.metadata.name);

    const database = await bundledUrl({ database: (await tenant.status()).database });
    await query(database, `UPDATE schema_migrations SET oldest_release = '99.0.0' WHERE version = '9001'`);
    await tenant.change({ displayName: 'Too old' });
    expect(await tenant.stalls('MigrationFailed')).toContain('99.0.0');
  });

  test("[cluster.custom-adapter] it gives the verdict on a custom adapter, which then books from the tenant's own image", async ({
    onTestFinished,
  }) => {
    const adServer = new HouseAdServer();
    onTestFinished(() => adServer.close());
    const url = await adServer.listen(0, fromCluster('NODE_IP'));
    await apply(secret(namespace, 'house-ads', { token: TOKEN }));
    const settings = { url, tokenSecretRef: 'house-ads' };
    await api.create(
      ADAPTER_CONFIG,
      exampleAdapter(namespace, 'house', { custom: { module: '/adapters/house-ads.ts', settings } }),
    );
    const { id, name, description, deliveryType, formats, pricing } = EXAMPLE_SPEC.products[0];
    const tenant = await createTenant(namespace, 'custom', {
      image: `${REPOSITORY}:with-adapter`,
      adapterRef: { name: 'house' },
      products: [{ id, name, description, deliveryType, formats, pricing, adServer: { slot: 'front-page' } }],
    });
    expect(await tenant.stalls('AdapterFailed')).toMatch(/house-ads.*tokenSecretRef/s);
    expect(await tenant.condition('AdapterReady')).toMatchObject({ status: 'False' });

    await api.patch(
      ADAPTER_CONFIG,
      { namespace, name: 'house' },
      { spec: { custom: { settings: { tokenSecretRef: { name: 'house-ads', key: 'token' } } } } },
    );
    await tenant.ready();
    expect(await tenant.condition('AdapterReady')).toMatchObject({ status: 'True' });

    await tenant.answers(await tenant.token(), 200);
    const buy = await runBuyerFlow(await tenant.url(), await tenant.token());
    expect([...adServer.lines.values()]).toMatchObject([
      { order: buy.media_buy_id, slot: 'front-page', state: 'paused', banners: [{}] },
    ]);
  });

  test('[cluster.mesh-sidecar] a sidecar that never ends does not hold the tenant up', async () => {
    await apply(...sidecarInjector());
    // A policy takes a moment to come into force.
    const probe = [
      'run',
      'probe',
      `--image=${IMAGE}`,
      '--annotations=example.com/mesh=on',
      '--dry-run=server',
      '--output=yaml',
    ];
    await until(async () => expect(await kubectl(...probe)).toContain('name: mesh'));
    const migration = { podAnnotations: { 'example.com/mesh': 'on' }, deadlineSeconds: 500 };
    const tenant = await servingTenant(namespace, 'meshed', { workload: { migration } });
    expect(await tenant.pods('migration')).toMatchObject([
      { spec: { containers: [{}, { name: 'mesh' }] }, status: { phase: 'Running' } },
    ]);
    expect(await tenant.jobs()).toMatchObject([{ spec: { activeDeadlineSeconds: 500 } }]);
    expect((await tenant.pods())[0].spec.containers).toHaveLength(1);
  });

  test('[cluster.migration-retried] [cluster.supplied-database-kept] it is tried again, and an image that cannot be had is named and given up at once', async () => {
    const admin = new URL(await bundledUrl());
    await apply(
      secret(namespace, 'later', { url: `postgres://postgres:${admin.password}@${admin.host}/made_later` }),
    );
    const database = { urlSecretRef: { name: 'later', key: 'url' } };
    const tenant = await createTenant(namespace, 'patient', {
      database,
      image: `${REPOSITORY}:no-such-tag`,
      deletionPolicy: 'Delete',
    });
    expect(await tenant.stalls('MigrationFailed')).toContain(
      `cannot get the image ${REPOSITORY}:no-such-tag`,
    );

    await tenant.change({ image: null });
    expect(await tenant.stalls('MigrationFailed')).toContain('made_later');
    await query(admin.href, 'CREATE DATABASE made_later');
    await tenant.ready();
    expect((await tenant.status()).migration).toMatchObject({
      outcome: 'Succeeded',
      retries: expect.any(Number),
    });

    await tenant.delete();
    expect(
      await query(await bundledUrl({ database: 'made_later' }), 'SELECT count(*)::int FROM media_buys'),
    ).toEqual([{ count: 0 }]);
  });
});
