import { randomBytes } from 'node:crypto';
import { afterAll, expect } from 'vitest';
import { DEPLOYMENT, JOB, NAMESPACE, POD, SECRET, SERVICE } from '../../../operator/kube/kinds.ts';
import { ADAPTER_CONFIG, TENANT } from '../../../operator/watch/resources.ts';
import { mcpHeaders, toolCallBody } from '../../support/mcp.ts';
import { until } from './chart.ts';
import { api, decode, get, kubectl, list } from './cluster.ts';
import { exampleAdapter, exampleTenant } from './example.ts';

const namespaces: string[] = [];

// Tenants that were left behind would take part in the next file's rollouts, and use its processor time.
afterAll(async () => {
  for (const namespace of namespaces.splice(0)) {
    for (const { metadata } of await list(TENANT, namespace)) await api.delete(TENANT, metadata);
    const found = await get(NAMESPACE, undefined, namespace);
    if (found) await api.delete(NAMESPACE, found.metadata);
  }
});

/** A namespace at the `restricted` Pod Security level, deleted after the file's tests. */
export async function createNamespace(prefix: string, { adapter = true } = {}) {
  const name = `${prefix}-${randomBytes(2).toString('hex')}`;
  await api.create(NAMESPACE, {
    metadata: { name, labels: { 'pod-security.kubernetes.io/enforce': 'restricted' } },
  });
  namespaces.push(name);
  if (adapter) await api.create(ADAPTER_CONFIG, exampleAdapter(name));
  return name;
}

export function tenantAt(namespace: string, name: string) {
  const selector = (component: string) =>
    `avails.dev/tenant=${name},app.kubernetes.io/component=${component}`;
  const read = () => get(TENANT, namespace, name);
  const condition = async (type: string) => {
    const { metadata, status } = await read();
    const found = status?.conditions.find((candidate: any) => candidate.type === type);
    return status?.observedGeneration === metadata.generation ? found : undefined;
  };
  /** Waits for a condition of the latest generation, and returns it. */
  const becomes = (type: string, wanted: object) =>
    until(async () => {
      const found = await condition(type);
      expect(found, `${type} of ${name}: ${JSON.stringify(found)}`).toMatchObject(wanted);
      return found;
    });
  const url = async () => `http://${(await get(SERVICE, namespace, `${name}-agent`)).spec.clusterIP}:8080`;
  const secretValue = async (secret: string, key: string) =>
    decode(await get(SECRET, namespace, secret), key);
  const deployment = () => get(DEPLOYMENT, namespace, `${name}-agent`);
  /** The HTTP status of a call that needs a token. */
  const statusFor = async (token: string) => {
    const response = await fetch(`${await url()}/mcp`, {
      method: 'POST',
      headers: mcpHeaders(token),
      body: toolCallBody('get_media_buys', {}),
      signal: AbortSignal.timeout(10_000),
    });
    await response.arrayBuffer();
    return response.status;
  };
  const token = (advertiser = 'acme') => secretValue(`${name}-token-${advertiser}`, 'token');
  return {
    namespace,
    name,
    read,
    condition,
    becomes,
    url,
    token,
    deployment,
    statusFor,
    status: async () => (await read()).status,
    kubectl: (...args: string[]) => kubectl('--namespace', namespace, ...args),
    /** A merge patch of its spec. */
    change: (spec: object) => api.patch(TENANT, { namespace, name }, { spec }),
    ready: () => becomes('Ready', { status: 'True' }),
    stalls: async (reason: string): Promise<string> =>
      (await becomes('Stalled', { status: 'True', reason })).message,
    /** Waits until the Service answers this token so: its rules follow a moment after the pods. */
    answers: (bearer: string, status: number) =>
      until(async () => expect(await statusFor(bearer)).toBe(status)),
    jobs: () => list(JOB, namespace, selector('migration')),
    pods: async (component = 'agent') =>
      (await list(POD, namespace, selector(component))).filter(({ metadata }) => !metadata.deletionTimestamp),
    async podNames() {
      return (await this.pods()).map(({ metadata }): string => metadata.name).sort();
    },
    /** A value of the Secret that its pods are configured from. */
    async configValue(key: string) {
      const { volumes } = (await deployment()).spec.template.spec;
      return secretValue(volumes.find((volume: any) => volume.name === 'config').secret.secretName, key);
    },
    async events(): Promise<any[]> {
      const events = await list({ apiVersion: 'v1', kind: 'Event', plural: 'events' }, namespace);
      return events.filter(
        ({ involvedObject }) => involvedObject.kind === 'Tenant' && involvedObject.name === name,
      );
    },
    async delete() {
      await api.delete(TENANT, (await read()).metadata);
      await until(async () => expect([await read(), await deployment()]).toEqual([undefined, undefined]));
    },
  };
}
export type TestTenant = ReturnType<typeof tenantAt>;

/** The example tenant, with `changes` to its spec. */
export async function createTenant(namespace: string, name: string, changes: object = {}) {
  await api.create(TENANT, exampleTenant(namespace, name, changes));
  return tenantAt(namespace, name);
}

export async function servingTenant(namespace: string, name: string, changes: object = {}) {
  const tenant = await createTenant(namespace, name, changes);
  await tenant.ready();
  await tenant.answers('no-such-token', 401);
  return tenant;
}
