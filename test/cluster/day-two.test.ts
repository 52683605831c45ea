import { beforeAll, describe, expect, test } from 'vitest';
import { DEPLOYMENT, JOB, SECRET, SERVICE } from '../../operator/kube/kinds.ts';
import { readBuy, runBuyerFlow } from '../support/buyer-flow.ts';
import { buyerAt, order } from '../support/buyer.ts';
import { query } from '../support/sql.ts';
import { bundledUrl, installChart, leader, operatorMetric, operatorWrites, until } from './support/chart.ts';
import { api, apply, get, kubectl, list, secret, SYSTEM } from './support/cluster.ts';
import { EXAMPLE_SPEC } from './support/example.ts';
import { IMAGE } from './support/images.ts';
import { createNamespace, servingTenant } from './support/tenants.ts';
import type { TestTenant } from './support/tenants.ts';

let namespace: string;
let edited: TestTenant, rotated: TestTenant, rolled: TestTenant;

const slack = { slack: { webhookUrlSecretRef: { name: 'slack', key: 'url' } } };
const ownToken = { id: 'own', name: 'Own token', tokenSecretRef: { name: 'own', key: 'token' } };

beforeAll(async () => {
  await installChart();
  namespace = await createNamespace('day-two');
  await apply(
    secret(namespace, 'own', { token: 'first-own-token\n' }),
    secret(namespace, 'extra', { value: 'one' }),
  );
  [edited, rotated, rolled] = await Promise.all([
    servingTenant(namespace, 'edited', {
      // Not as the API server will store them, which must not look like an edit.
      workload: {
        resources: { requests: { cpu: '0.05', memory: '0.125Gi' } },
        tolerations: [{ operator: 'Exists' }],
      },
      url: 'https://edited.example',
      expose: { ingress: {} },
      networkPolicy: { metricsFrom: [{}] },
    }),
    servingTenant(namespace, 'rotated', { advertisers: [...EXAMPLE_SPEC.advertisers, ownToken] }),
    servingTenant(namespace, 'rolled', {
      workload: {
        replicas: 2,
        env: [{ name: 'EXTRA', valueFrom: { secretKeyRef: { name: 'extra', key: 'value' } } }],
      },
    }),
  ]);
});

test('[cluster.no-idle-writes] a restarted operator that finds all in order writes nothing', async () => {
  const { metadata } = await leader();
  await kubectl('delete', 'pod', '--namespace', SYSTEM, metadata.name);
  await until(async () =>
    expect(await operatorMetric('reconciles_total{kind="Tenant",outcome="success"')).toBeGreaterThanOrEqual(
      3,
    ),
  );
  const before = await operatorMetric('reconciles_total{kind="Tenant"');
  await edited.kubectl('annotate', 'tenants', '--all', 'example.com/touched=yes');
  await until(async () =>
    expect(await operatorMetric('reconciles_total{kind="Tenant"')).toBeGreaterThanOrEqual(before + 3),
  );
  expect(await operatorWrites()).toBe(0);
  expect(await operatorMetric('tenants{condition="Ready",status="True"')).toBe(3);
  expect(await operatorMetric('watch_errors_total')).toBe(0);
});

describe.concurrent('three tenants at once', () => {
  describe('children', { concurrent: false }, () => {
    test('[cluster.repair] are repaired when edited or deleted', async () => {
      const service = () => get(SERVICE, namespace, 'edited-agent');
      await edited.kubectl(
        'patch',
        'service/edited-agent',
        '--type=json',
        '--patch=[{"op":"replace","path":"/spec/ports/0/port","value":81}]',
      );
      await until(async () => expect((await service()).spec.ports).toMatchObject([{ port: 8080 }]));

      await edited.kubectl('set', 'image', 'deployment/edited-agent', 'agent=localhost/other:1');
      await until(async () =>
        expect((await edited.deployment()).spec.template.spec.containers[0].image).toBe(IMAGE),
      );

      await edited.kubectl('label', 'service/edited-agent', 'secret/edited-admin', 'avails.dev/tenant-');
      await until(async () => {
        const relabelled = [await service(), await get(SECRET, namespace, 'edited-admin')];
        expect(relabelled.map(({ metadata }) => metadata.labels['avails.dev/tenant'])).toEqual([
          'edited',
          'edited',
        ]);
      });

      const credentials = async () => (await get(SECRET, namespace, 'edited-agent-credentials'))?.data;
      const original = await credentials();
      await edited.kubectl(
        'patch',
        'secret/edited-agent-credentials',
        '--patch={"stringData":{"credentials.json":"{}"}}',
      );
      await until(async () => expect(await credentials()).toEqual(original));

      const { uid } = (await edited.deployment()).metadata;
      await edited.kubectl('delete', 'deployment,service,ingress,networkpolicy', 'edited-agent');
      await until(async () =>
        expect(await edited.deployment()).toMatchObject({
          metadata: { uid: expect.not.stringMatching(uid) },
          status: { readyReplicas: 1 },
        }),
      );
      await edited.ready();
      await edited.answers(await edited.token(), 200);
      await edited.kubectl('get', 'ingress,networkpolicy', 'edited-agent');
    });

    test('[cluster.leaves-others-fields] keep what an autoscaler and kubectl set, until the Tenant says otherwise', async () => {
      await edited.kubectl('scale', 'deployment/edited-agent', '--replicas=2');
      await edited.kubectl('annotate', 'deployment/edited-agent', 'example.com/note=mine');
      await edited.kubectl('rollout', 'restart', 'deployment/edited-agent');
      // A change that makes the operator apply the Deployment again.
      await edited.change({ canary: true });
      await edited.ready();
      expect(await edited.deployment()).toMatchObject({
        metadata: { annotations: { 'example.com/note': 'mine' } },
        spec: {
          replicas: 2,
          template: {
            metadata: { annotations: { 'kubectl.kubernetes.io/restartedAt': expect.any(String) } },
          },
        },
      });

      await edited.change({ workload: { autoscaling: { minReplicas: 1, maxReplicas: 1 } } });
      await edited.ready();
      expect((await edited.deployment()).spec.replicas).toBe(1);
    });

    test('[cluster.finished-job-stays-gone] include no second Job when a finished one is cleaned away', async () => {
      const [job] = await edited.jobs();
      await api.delete(JOB, job.metadata);
      await edited.change({ canary: false });
      await edited.ready();
      expect(await edited.jobs()).toEqual([]);
    });
  });

  describe('credentials', { concurrent: false }, () => {
    test('[cluster.token-rotation] tokens overlap when replaced, and stop when revoked, with no rollout', async () => {
      const [pods, old, trial] = [
        await rotated.podNames(),
        await rotated.token(),
        await rotated.token('trial'),
      ];
      await rotated.change({ rotation: { tokens: { acme: '2' } } });
      await apply(secret(namespace, 'own', { token: 'second-own-token' }));
      await rotated.ready();
      const fresh = await rotated.token();
      expect(fresh).not.toBe(old);
      for (const token of [fresh, 'second-own-token', old, 'first-own-token'])
        await rotated.answers(token, 200);

      await rotated.change({ rotation: { overlapSeconds: 0 } });
      for (const token of [old, 'first-own-token']) await rotated.answers(token, 401);
      expect([await rotated.statusFor(fresh), await rotated.statusFor(trial)]).toEqual([200, 200]);
      expect(await rotated.podNames()).toEqual(pods);
    });

    test('[cluster.key-rotation] a new signing key is published beside the old one, which then goes', async () => {
      const published = async () => {
        const { keys } = await (await fetch(`${await rotated.url()}/.well-known/jwks.json`)).json();
        return keys.map(({ kid }: any) => kid);
      };
      const [old] = await published();
      await rotated.change({ rotation: { signingKey: '2', overlapSeconds: 3600 } });
      await until(async () => expect(await published()).toEqual([old, expect.any(String)]));
      const [, fresh] = await published();
      await rotated.change({ rotation: { overlapSeconds: 1 } });
      await until(async () => expect(await published()).toEqual([fresh]));
    });

    test('[cluster.suspend] suspend holds every change back until it is lifted', async () => {
      await rotated.change({ suspend: true, rotation: { adminToken: '2' } });
      await rotated.becomes('Ready', { status: 'True', reason: 'Suspended' });
      const admin = () => get(SECRET, namespace, 'rotated-admin');
      const before = await admin();
      expect(before.data.rotation).toBeUndefined();
      expect(await rotated.statusFor(await rotated.token())).toBe(200);
      await rotated.change({ suspend: false });
      await rotated.becomes('Ready', { reason: 'Ready' });
      expect((await admin()).data.token).not.toBe(before.data.token);
    });

    test('[cluster.deactivate] [cluster.restored-database] a deactivated tenant has no pods, and comes back with its buys', async () => {
      const token = await rotated.token();
      const buy = await runBuyerFlow(await rotated.url(), token);
      await rotated.change({ deactivated: true });
      await rotated.becomes('Ready', { reason: 'Deactivated' });
      await until(async () => expect(await rotated.pods()).toEqual([]));
      await rotated.becomes('Available', { status: 'False' });
      expect(await get(DEPLOYMENT, namespace, 'rotated-agent')).toBeUndefined();

      // As a restore leaves it.
      const [admin, { database }] = [await bundledUrl(), await rotated.status()];
      await query(
        admin,
        `COMMENT ON DATABASE ${database} IS NULL; GRANT CONNECT ON DATABASE ${database} TO PUBLIC`,
      );

      await rotated.change({ deactivated: null });
      await rotated.ready();
      expect(
        await query(admin, `SELECT has_database_privilege('public', $1, 'CONNECT') AS open`, [database]),
      ).toEqual([{ open: false }]);
      await rotated.answers(token, 200);
      expect(await readBuy(await rotated.url(), token, buy.media_buy_id)).toMatchObject({ status: 'paused' });
    });
  });

  test('[cluster.secret-rolls] [cluster.rolling-loses-no-call] a changed Secret rolls the pods, and no call is lost', async () => {
    const buyer = buyerAt(await rolled.url(), await rolled.token());
    const answers: { media_buy_id?: string }[] = [];
    const failures: unknown[] = [];
    let rolling = true;
    // No call is tried twice.
    const load = Array.from({ length: 3 }, async () => {
      while (rolling) {
        await buyer.call('create_media_buy', order()).then(
          (answer) => answers.push(answer),
          (error) => failures.push(error),
        );
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
    });
    const old = await rolled.podNames();
    const logs = old.map((name) => rolled.kubectl('logs', '--follow', name));
    try {
      await apply(secret(namespace, 'extra', { value: 'two' }));
      await rolled.kubectl('wait', '--for=delete', ...old.map((name) => `pod/${name}`), '--timeout=5m');
      await rolled.ready();
    } finally {
      rolling = false;
      await Promise.all(load);
    }
    logs.push(...(await rolled.podNames()).map((name) => rolled.kubectl('logs', name)));
    const complaints = (await Promise.all(logs)).join('\n').match(/^\{"level":"(warn|error|fatal)".*/gm);
    expect(failures, complaints?.join('\n')).toEqual([]);
    const database = await bundledUrl({ database: (await rolled.status()).database });
    expect(answers.length).toBeGreaterThan(20);
    // A booking that is slow is answered with a task, and stored later.
    await until(async () => {
      const stored = (await query(database, 'SELECT id FROM media_buys')).map(({ id }) => id);
      expect(stored).toHaveLength(answers.length);
      expect(stored).toEqual(
        expect.arrayContaining(answers.flatMap(({ media_buy_id }) => media_buy_id ?? [])),
      );
    });
    expect(
      await rolled.kubectl(
        'exec',
        (await rolled.podNames())[0]!,
        '--',
        'node',
        '--print',
        'process.env.EXTRA',
      ),
    ).toBe('two');
  });

  test('[cluster.secret-rolls] a Secret in the configuration rolls the pods, and only the key that is used', async () => {
    await apply(secret(namespace, 'slack', { url: 'http://127.0.0.1:9/one' }));
    const tenant = await servingTenant(namespace, 'configured', { notifications: slack });
    const template = async () => (await tenant.deployment()).spec.template;
    const before = await template();
    await apply(secret(namespace, 'slack', { url: 'http://127.0.0.1:9/one', unused: 'x' }));
    await tenant.change({ canary: true });
    await tenant.ready();
    expect(await template()).toEqual(before);

    await apply(secret(namespace, 'slack', { url: 'http://127.0.0.1:9/two' }));
    await until(async () => expect(await tenant.configValue('config.json')).toContain('/two'));
    const configs = () =>
      list(SECRET, namespace, 'avails.dev/tenant=configured,app.kubernetes.io/component=config');
    await until(async () => expect(await configs()).toHaveLength(1));
  });
});
