import { beforeAll, describe, expect, test } from 'vitest';
import { SECRET, SERVICE } from '../../operator/kube/kinds.ts';
import { ADAPTER_CONFIG } from '../../operator/watch/resources.ts';
import { installChart, until } from './support/chart.ts';
import { api, apply, decode, get, kubectl, list, secret, SYSTEM } from './support/cluster.ts';
import { EXAMPLE_SPEC, exampleAdapter } from './support/example.ts';
import { createNamespace, createTenant } from './support/tenants.ts';

let namespace: string;

/** These tenants need no pods: reaching the migration shows that every guard let them by. */
const UNSCHEDULED = { workload: { nodeSelector: { 'example.com/none': 'x' } } };
const MIGRATING = { reason: 'Migrating' };

beforeAll(async () => {
  await installChart();
  namespace = await createNamespace('guards');
});

describe.concurrent('guards', () => {
  test('[cluster.missing-references] a missing AdapterConfig, Secret or key is named, and heals when it appears', async () => {
    const tenant = await createTenant(namespace, 'early', {
      ...UNSCHEDULED,
      adapterRef: { name: 'late' },
      notifications: { slack: { webhookUrlSecretRef: { name: 'slack', key: 'url' } } },
    });
    expect(await tenant.stalls('AdapterConfigMissing')).toContain('AdapterConfig late');
    expect(await tenant.condition('AdapterReady')).toMatchObject({ status: 'False' });
    await api.create(ADAPTER_CONFIG, exampleAdapter(namespace, 'late'));
    expect(await tenant.stalls('SecretMissing')).toContain('Secret slack does not exist');
    await apply(secret(namespace, 'slack', { other: 'x' }));
    await tenant.becomes('Stalled', { message: 'Secret slack has no key url.' });
    await apply(secret(namespace, 'slack', { url: 'http://127.0.0.1:9/' }));
    await tenant.becomes('Reconciling', { status: 'True', ...MIGRATING });
    expect(await tenant.deployment()).toBeUndefined();
    expect(await tenant.events()).toContainEqual(
      expect.objectContaining({ type: 'Warning', reason: 'SecretMissing' }),
    );
  });

  test('[cluster.wrong-shape] a stored resource that is invalid stalls alone, and can be deleted', async () => {
    const products = [{ ...EXAMPLE_SPEC.products[0], visibleTo: ['nobody'] }];
    const wrong = await createTenant(namespace, 'wrong', { products, deletionPolicy: 'Delete' });
    const refused = await createTenant(namespace, 'refused', {
      workload: { resources: { limits: { memory: '1Mi' }, requests: { memory: '2Mi' } } },
    });
    const right = await createTenant(namespace, 'right', UNSCHEDULED);
    expect(await wrong.stalls('Invalid')).toContain('spec.products[0].visibleTo[0]');
    expect(await refused.stalls('Rejected')).toContain('resources.requests');
    await right.becomes('Ready', MIGRATING);
    await wrong.delete();
  });

  test('[cluster.allow-lists] images, service accounts and Ingress annotations must be on the chart’s lists', async () => {
    const tenant = await createTenant(namespace, 'asking', { ...UNSCHEDULED, image: 'localhost/other:1' });
    expect(await tenant.stalls('NotAllowed')).toContain('tenants.allowedImages');
    await tenant.change({ image: 'localhost/avails:next', workload: { serviceAccountName: 'deployer' } });
    expect(await tenant.stalls('NotAllowed')).toContain('tenants.allowedServiceAccounts');
    const annotated = (annotations: object) => ({
      url: 'https://asking.example',
      expose: { ingress: { annotations } },
    });
    await tenant.change({
      workload: { serviceAccountName: 'agent-gam' },
      ...annotated({ 'example.com/snippet': 'x' }),
    });
    expect(await tenant.stalls('NotAllowed')).toContain('tenants.allowedIngressAnnotations');
    expect(await tenant.jobs()).toEqual([]);

    await tenant.change(annotated({ 'example.com/snippet': null, 'cert-manager.io/issuer': 'ours' }));
    await tenant.becomes('Ready', MIGRATING);
    expect((await tenant.jobs())[0].spec.template.spec).toMatchObject({
      serviceAccountName: 'agent-gam',
      automountServiceAccountToken: false,
    });
  });

  test("[cluster.operators-secrets] a Tenant beside the operator cannot name the operator's Secrets", async () => {
    await apply(exampleAdapter(SYSTEM));
    const admin = { name: 'avails-postgres', key: 'url' };
    const tenant = await createTenant(SYSTEM, 'neighbour', {
      ...UNSCHEDULED,
      deletionPolicy: 'Delete',
      database: { urlSecretRef: admin },
    });
    const attempts = [
      { database: null, workload: { env: [{ name: 'STOLEN', valueFrom: { secretKeyRef: admin } }] } },
      { workload: { env: null }, advertisers: [{ id: 'acme', name: 'Acme', tokenSecretRef: admin }] },
      { advertisers: [], workload: { imagePullSecrets: [{ name: admin.name }] } },
      {
        workload: { imagePullSecrets: null },
        notifications: {
          slack: { webhookUrlSecretRef: { name: 'sh.helm.release.v1.avails.v1', key: 'release' } },
        },
      },
    ];
    expect(await tenant.stalls('NotAllowed')).toContain('belongs to the operator');
    for (const attempt of attempts) {
      await tenant.change(attempt);
      expect(await tenant.stalls('NotAllowed')).toContain('belongs to the operator');
    }
    expect(await tenant.jobs()).toEqual([]);
    await tenant.delete();
  });

  test("[cluster.hosts] a Tenant cannot take another's host, however old it is, until that one lets go", async () => {
    const routed = (url: string) => ({ url, expose: { ingress: {} } });
    const older = await createTenant(await createNamespace('rival'), 'older', UNSCHEDULED);
    const holder = await createTenant(namespace, 'holder', {
      ...UNSCHEDULED,
      ...routed('https://sales.example'),
    });
    await holder.becomes('Ready', MIGRATING);
    for (const change of [
      routed('http://SALES.example.:8443'),
      { url: 'https://mine.example', console: { url: 'https://sales.example' } },
    ]) {
      await older.change(change);
      expect(await older.stalls('HostTaken')).toBe('The host sales.example belongs to another Tenant.');
    }
    await holder.delete();
    await older.becomes('Ready', MIGRATING);
    expect((await older.status()).hosts).toEqual(['mine.example', 'sales.example']);

    await older.change({ url: 'https://*.example' });
    expect(await older.stalls('Invalid')).toContain('*.example cannot be routed');
  });

  test('[cluster.no-takeover] an object that was there first is not overwritten, and colliding token names both work', async () => {
    await apply(secret(namespace, 'vault-admin', { token: 'not-yours' }));
    const tenant = await createTenant(namespace, 'vault', { ...UNSCHEDULED, deletionPolicy: 'Delete' });
    expect(await tenant.stalls('NameConflict')).toContain('Secret vault-admin');
    await tenant.delete();
    expect(decode(await get(SECRET, namespace, 'vault-admin'), 'token')).toBe('not-yours');

    await kubectl('create', 'service', 'clusterip', 'build-agent', '--tcp=22', '--namespace', namespace);
    expect(await (await createTenant(namespace, 'build')).stalls('NameConflict')).toContain(
      'Service build-agent',
    );
    expect((await get(SERVICE, namespace, 'build-agent')).spec.ports).toMatchObject([{ port: 22 }]);

    const pair = await Promise.all([
      createTenant(namespace, 'own', { ...UNSCHEDULED, advertisers: [{ id: 'admin', name: 'Admin' }] }),
      createTenant(namespace, 'own-token', { ...UNSCHEDULED, advertisers: [] }),
    ]);
    for (const each of pair) await each.becomes('Ready', MIGRATING);
    await until(async () => {
      const contested = (await list(SECRET, namespace)).filter(({ metadata }) =>
        metadata.name.startsWith('own-token-admin'),
      );
      expect(contested.map(({ metadata }): string => metadata.labels['avails.dev/tenant']).sort()).toEqual([
        'own',
        'own-token',
      ]);
    });
  });

  test('[cluster.least-privilege] the operator has no right beyond its work', async () => {
    const can = (...what: string[]) =>
      kubectl(
        'auth',
        'can-i',
        ...what,
        '--namespace',
        namespace,
        `--as=system:serviceaccount:${SYSTEM}:avails`,
      ).catch(({ stdout }) => stdout.trim());
    const beyond = [
      ['create', 'rolebindings'],
      ['create', 'pods', '--subresource=exec'],
      ['delete', 'tenants'],
      ['get', 'configmaps'],
      ['update', 'leases'],
      ['list', 'namespaces'],
    ];
    for (const what of beyond) expect(await can(...what), what.join(' ')).toBe('no');
    expect(await can('create', 'deployments')).toBe('yes');
  });
});
