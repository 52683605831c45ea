import { beforeAll, expect, test } from 'vitest';
import {
  AUTOSCALER,
  DISRUPTION_BUDGET,
  HTTP_ROUTE,
  INGRESS,
  NETWORK_POLICY,
} from '../../operator/kube/kinds.ts';
import { installChart, until } from './support/chart.ts';
import { apply, get, kubectl, list } from './support/cluster.ts';
import { createNamespace, servingTenant } from './support/tenants.ts';
import type { TestTenant } from './support/tenants.ts';

let tenant: TestTenant;

/** Stands in for the Gateway API's own CRD, which cannot be downloaded here. */
const HTTP_ROUTE_CRD = {
  apiVersion: 'apiextensions.k8s.io/v1',
  kind: 'CustomResourceDefinition',
  metadata: {
    name: 'httproutes.gateway.networking.k8s.io',
    annotations: { 'api-approved.kubernetes.io': 'unapproved, for a test' },
  },
  spec: {
    group: 'gateway.networking.k8s.io',
    scope: 'Namespaced',
    names: { kind: 'HTTPRoute', plural: 'httproutes' },
    versions: [
      {
        name: 'v1',
        served: true,
        storage: true,
        schema: { openAPIV3Schema: { type: 'object', 'x-kubernetes-preserve-unknown-fields': true } },
      },
    ],
  },
};

beforeAll(async () => {
  await installChart();
  const namespace = await createNamespace('exposure');
  await kubectl('create', 'serviceaccount', 'agent-gam', '--namespace', namespace);
  tenant = await servingTenant(namespace, 'exposed', {
    url: 'https://sales.exposed.example',
    console: { url: 'https://ops.exposed.example' },
    audit: { logDirectory: '/var/log/avails' },
    expose: {
      ingress: { className: 'traefik', tlsSecretName: 'sales-tls', consoleTlsSecretName: 'ops-tls' },
    },
    networkPolicy: {
      from: [{ namespace: 'ingress', podLabels: { app: 'proxy' } }, { cidr: '10.0.0.0/8' }],
      metricsFrom: [{ namespace: 'monitoring' }],
    },
    workload: {
      autoscaling: { minReplicas: 1, maxReplicas: 4 },
      spread: 'Required',
      serviceAccountName: 'agent-gam',
      podLabels: { team: 'ads', 'avails.dev/tenant': 'someone-else' },
      podAnnotations: { 'example.com/scrape': 'true' },
      nodeSelector: { 'kubernetes.io/os': 'linux' },
      tolerations: [{ key: 'ads', operator: 'Exists' }],
      imagePullSecrets: [{ name: 'registry' }],
      env: [{ name: 'GREETING', value: 'hello' }],
    },
  });
});

const child = (kind: typeof INGRESS) => get(kind, tenant.namespace, 'exposed-agent');

test('[cluster.pod-settings] the usual pod settings reach the pod, and the audit folder is writable', async () => {
  const [pod] = await tenant.pods();
  expect(pod).toMatchObject({
    metadata: {
      labels: { team: 'ads', 'avails.dev/tenant': 'exposed' },
      annotations: { 'example.com/scrape': 'true' },
    },
    spec: {
      serviceAccountName: 'agent-gam',
      nodeSelector: { 'kubernetes.io/os': 'linux' },
      tolerations: expect.arrayContaining([{ key: 'ads', operator: 'Exists' }]),
      imagePullSecrets: [{ name: 'registry' }],
      topologySpreadConstraints: [
        { topologyKey: 'kubernetes.io/hostname', whenUnsatisfiable: 'DoNotSchedule' },
        {},
      ],
    },
  });
  const script = `fs.accessSync('/var/log/avails', fs.constants.W_OK); process.env.GREETING`;
  expect(await tenant.kubectl('exec', pod.metadata.name, '--', 'node', '--print', script)).toBe('hello');
});

test('[cluster.ingress] the Ingress routes buyers and the console on their own hosts, and never /health', async () => {
  const { spec } = await child(INGRESS);
  expect(spec.rules.map(({ host, http }: any) => [host, http.paths.map(({ path }: any) => path)])).toEqual([
    ['sales.exposed.example', ['/mcp', '/a2a', '/api/v1', '/previews', '/.well-known']],
    ['ops.exposed.example', ['/admin', '/api/activity-stream']],
  ]);
  expect(spec.tls).toEqual([
    { secretName: 'sales-tls', hosts: ['sales.exposed.example'] },
    { secretName: 'ops-tls', hosts: ['ops.exposed.example'] },
  ]);
  const card = await (await fetch(`${await tenant.url()}/.well-known/agent-card.json`)).text();
  expect(card).toContain('https://sales.exposed.example/a2a');
});

test('[cluster.policies] the NetworkPolicy keeps its sources, and the autoscaler and budget find the pods', async () => {
  const inNamespace = (name: string) => ({ matchLabels: { 'kubernetes.io/metadata.name': name } });
  expect((await child(NETWORK_POLICY)).spec.ingress).toEqual([
    {
      ports: [{ port: 8080, protocol: 'TCP' }],
      from: [
        { namespaceSelector: inNamespace('ingress'), podSelector: { matchLabels: { app: 'proxy' } } },
        { ipBlock: { cidr: '10.0.0.0/8' } },
      ],
    },
    {
      ports: [{ port: 9090, protocol: 'TCP' }],
      from: [{ namespaceSelector: inNamespace('monitoring'), podSelector: {} }],
    },
  ]);
  await until(async () =>
    expect((await child(DISRUPTION_BUDGET)).status).toMatchObject({ expectedPods: 1, currentHealthy: 1 }),
  );

  // Without a metrics server, a raised minimum is the one way to make the real autoscaler act.
  await tenant.change({ suspend: true });
  await tenant.becomes('Ready', { reason: 'Suspended' });
  await tenant.kubectl('patch', 'hpa/exposed-agent', '--patch={"spec":{"minReplicas":2}}');
  await until(async () => expect((await tenant.deployment()).spec.replicas).toBe(2));
  await tenant.change({ suspend: false, networkPolicy: { from: [], metricsFrom: null } });
  await tenant.becomes('Ready', { reason: 'Ready' });
  expect((await child(AUTOSCALER)).spec.minReplicas).toBe(1);
  expect((await tenant.deployment()).spec.replicas).toBe(2);
  expect((await child(NETWORK_POLICY)).spec.ingress).toBeUndefined();
});

test('[cluster.optional-api] an HTTPRoute waits for its API without harming the tenant, and replaces the Ingress', async () => {
  const httpRoute = {
    parentRefs: [{ name: 'public', namespace: 'gateways' }],
    consoleParentRefs: [{ name: 'internal' }],
  };
  await tenant.change({ expose: { ingress: null, httpRoute }, networkPolicy: null });
  expect(await tenant.stalls('ApiMissing')).toContain('HTTPRoute');
  expect([await child(INGRESS), await child(NETWORK_POLICY)]).toEqual([undefined, undefined]);
  expect(await tenant.statusFor(await tenant.token())).toBe(200);

  await apply(HTTP_ROUTE_CRD);
  await tenant.ready();
  const routes = await list(HTTP_ROUTE, tenant.namespace);
  expect(
    routes.map(({ spec }) => [
      spec.hostnames,
      spec.parentRefs,
      spec.rules[0].matches.length,
      spec.rules[0].backendRefs,
    ]),
  ).toEqual([
    [['sales.exposed.example'], httpRoute.parentRefs, 5, [{ name: 'exposed-agent', port: 8080 }]],
    [['ops.exposed.example'], httpRoute.consoleParentRefs, 2, [{ name: 'exposed-agent', port: 8080 }]],
  ]);
  await kubectl('delete', 'crd', HTTP_ROUTE_CRD.metadata.name);
  await tenant.stalls('ApiMissing');
});
