import { expect, vi } from 'vitest';
import { LEASE, POD, SECRET, SERVICE } from '../../../operator/kube/kinds.ts';
import { withDatabase } from '../../support/sql.ts';
import { decode, get, list, run, SYSTEM } from './cluster.ts';
import { POSTGRES_IMAGE, REPOSITORY, ROOT } from './images.ts';

const BASE_VALUES = {
  image: { repository: REPOSITORY, tag: 'test' },
  postgres: { bundled: true, bundledImage: POSTGRES_IMAGE },
  operator: { replicas: 1 },
  rollout: { soakSeconds: 0 },
  tenants: { allowedServiceAccounts: ['agent-*'] },
};

export const operatorPods = () => list(POD, SYSTEM, 'app.kubernetes.io/component=operator');

/** The pod that holds the lease, unless it is on its way out. */
export async function leader() {
  const holder: string = (await get(LEASE, SYSTEM, 'avails'))?.spec.holderIdentity ?? '';
  return (await operatorPods()).find(
    ({ metadata }) => holder.startsWith(`${metadata.name}_`) && !metadata.deletionTimestamp,
  );
}

/** Installs or upgrades the packaged chart, with `values` replacing whole sections of the usual ones. */
export async function installChart(values: object = {}, chart = process.env.CHART!) {
  const args = ['upgrade', '--install', 'avails', chart, '--namespace', SYSTEM, '--values=-', '--wait'];
  const notes = await run('helm', [...args, '--timeout=8m'], JSON.stringify({ ...BASE_VALUES, ...values }));
  await until(async () => expect(await leader()).toBeDefined());
  return notes;
}

/** Retries until `check` stops throwing, also outside a test. */
export const until = <T>(check: () => Promise<T>) => vi.waitFor(check, { timeout: 240_000, interval: 250 });

/** The sum of the leader's samples that start with `prefix`. */
export async function operatorMetric(prefix: string) {
  const text = await (await fetch(`http://${(await leader()).status.podIP}:9090/metrics`)).text();
  const samples = text.split('\n').filter((line) => line.startsWith(`avails_operator_${prefix}`));
  return samples.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}

export async function operatorWrites() {
  const counts = ['POST', 'PUT', 'PATCH', 'DELETE'].map((method) =>
    operatorMetric(`api_requests_total{method="${method}"`),
  );
  return (await Promise.all(counts)).reduce((sum, count) => sum + count);
}

/** A URL of the bundled PostgreSQL as this side of the cluster's DNS needs it. Left out: the administrator's. */
export async function bundledUrl({ url, database }: { url?: string; database?: string } = {}) {
  const inside = new URL(url ?? decode(await get(SECRET, SYSTEM, 'avails-postgres'), 'url'));
  inside.hostname = (await get(SERVICE, SYSTEM, 'avails-postgres')).spec.clusterIP;
  return database ? withDatabase(inside.href, database) : inside.href;
}

/** The built command. Resolves whatever its exit code. */
export function avails(...args: string[]): Promise<{ stdout: string; code: number }> {
  return run(process.execPath, [`${ROOT}/dist/avails.js`, ...args]).then(
    (stdout) => ({ stdout, code: 0 }),
    ({ stdout, code }) => ({ stdout, code }),
  );
}
