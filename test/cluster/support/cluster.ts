import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { KubeClient } from '../../../operator/kube/client.ts';
import { Connection, loadKubeConfig } from '../../../operator/kube/connection.ts';
import type { Kind } from '../../../operator/kube/object.ts';

export const SYSTEM = 'avails-system';

/** Set by `cluster exec`. Without them these tests would run against whatever cluster the machine knows. */
export function fromCluster(variable: 'CLUSTER' | 'KUBECONFIG' | 'NODE_IP') {
  const value = process.env.CLUSTER && process.env[variable];
  if (!value) throw new Error('Run this through "npm run test:cluster".');
  return value;
}

export const api = new KubeClient(new Connection(loadKubeConfig({ file: fromCluster('KUBECONFIG') })), {
  fieldManager: 'test',
});

export async function run(command: string, args: string[], input?: string) {
  const running = promisify(execFile)(command, args, { maxBuffer: 64 << 20 });
  running.child.stdin!.on('error', () => {}).end(input);
  return (await running).stdout.trim();
}

export const cluster = (...args: string[]) => run(fromCluster('CLUSTER'), args);
export const kubectl = (...args: string[]) => run('kubectl', args);
export const helm = (...args: string[]) => run('helm', args);

export const apply = (...items: object[]) =>
  run('kubectl', ['apply', '--filename=-'], JSON.stringify({ apiVersion: 'v1', kind: 'List', items }));

export const get = (kind: Kind, namespace: string | undefined, name: string) =>
  api.get<any>(kind, { namespace, name });

export async function list(
  kind: Kind,
  namespace: string | undefined,
  labelSelector?: string,
): Promise<any[]> {
  return (await Array.fromAsync(api.list(kind, { namespace, labelSelector }))).flatMap(({ items }) => items);
}

export const decode = (secret: any, key: string) => Buffer.from(secret.data[key], 'base64').toString();

export const secret = (namespace: string, name: string, stringData: Record<string, string>) => ({
  apiVersion: 'v1',
  kind: 'Secret',
  metadata: { namespace, name },
  stringData,
});
