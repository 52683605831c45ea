import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { API_GROUP } from '../crds/fields.ts';
import { inSpan } from '../telemetry/tracing.ts';
import { DatabaseServer } from './database/server.ts';
import { HostClaims } from './hosts.ts';
import type { KubeClient } from './kube/client.ts';
import { recordEvent } from './kube/events.ts';
import { NAMESPACE } from './kube/kinds.ts';
import { addressOf, keyOf } from './kube/object.ts';
import { WorkQueue } from './kube/queue.ts';
import type { Operator, Replica } from './operator.ts';
import { reconcileAdapterConfig } from './reconcile/adapter-config.ts';
import type { Result } from './reconcile/outcome.ts';
import { reconcileTenant } from './reconcile/tenant.ts';
import { Fleet } from './rollout/fleet.ts';
import { createCaches } from './watch/caches.ts';
import { Dependencies, subject } from './watch/dependencies.ts';
import { TENANT } from './watch/resources.ts';
import { SecretReader } from './watch/secret-reader.ts';

/** A watched namespace may have been deleted, and the operator's Role with it. The others do not wait for ever. */
const LIST_PATIENCE_MS = 20_000;
const UNLISTED_RETRY_MS = 1000;

const RECONCILERS: Record<string, (operator: Operator, key: string) => Promise<Result>> = {
  Tenant: reconcileTenant,
  AdapterConfig: reconcileAdapterConfig,
};

async function reconcile(operator: Operator, item: string): Promise<number | undefined> {
  const [kind = '', key = ''] = item.split(' ');
  const { namespace } = addressOf(key);
  if (!Object.values(operator.caches).every((cache) => cache.knows(namespace))) return UNLISTED_RETRY_MS;
  const stopTimer = operator.metrics.reconcileSeconds.startTimer({ kind });
  let result: Result | undefined;
  try {
    result = await inSpan(`reconcile ${kind}`, { 'avails.resource': key }, async () =>
      RECONCILERS[kind]?.(operator, key),
    );
    return result?.againInMs;
  } finally {
    stopTimer();
    operator.metrics.reconciles.inc({ kind, outcome: result?.outcome ?? 'error' });
  }
}

async function installationId({ settings }: Replica, client: KubeClient): Promise<string> {
  const id = settings.installationId ?? (await client.get(NAMESPACE, { name: 'kube-system' }))?.metadata.uid;
  if (!id) throw new Error('The cluster has no kube-system namespace. Set installationId in the chart.');
  return id;
}

/** Watches, reconciles and runs the fleet's rollout, until `stopping` fires. */
export async function lead(replica: Replica, client: KubeClient, stopping: AbortSignal): Promise<void> {
  const { settings, log, metrics, identity } = replica;
  const stopped = stopping.aborted ? Promise.resolve() : once(stopping, 'abort');
  const queue = new WorkQueue({
    concurrency: settings.concurrency,
    work: (item) => reconcile(operator, item),
    onError: (resource, err) => log.warn({ resource, err }, 'A reconcile failed, and will be tried again.'),
  });
  const dependencies = new Dependencies({
    wake: (item) => queue.add(item),
    onUnused: (unused) => operator.secrets.forget(unused),
  });
  const caches = createCaches(replica, client, dependencies);
  const hosts = new HostClaims((host) => dependencies.changed(subject('Host', host)));
  const announce: Operator['announce'] = async (tenant, notice) => {
    const level = notice.type === 'Warning' ? 'warn' : 'info';
    log[level]({ tenant: keyOf(tenant), reason: notice.reason }, notice.message);
    await recordEvent(
      client,
      { controller: `${API_GROUP}/operator`, instance: identity },
      TENANT,
      tenant,
      notice,
    ).catch((err: unknown) => log.debug({ err }, 'An event was not recorded.'));
  };
  const databases =
    settings.postgres && new DatabaseServer(settings.postgres, await installationId(replica, client));
  const fleet = await Fleet.load({ ...replica, client, caches, dependencies, announce, databases });
  const secrets = new SecretReader(client, caches.secrets);
  const operator: Operator = {
    ...replica,
    client,
    caches,
    secrets,
    dependencies,
    hosts,
    fleet,
    databases,
    announce,
  };

  const listed = Promise.all(Object.values(caches).map((cache) => cache.start(stopping)));
  const patience =
    settings.watchNamespaces.length > 0 ? [sleep(LIST_PATIENCE_MS, undefined, { ref: false })] : [];
  await Promise.race([listed, stopped, ...patience]);
  if (stopping.aborted) return;
  for (const tenant of caches.tenants.all()) hosts.claim(keyOf(tenant), tenant.status.hosts ?? []);
  metrics.view = () => ({
    tenants: caches.tenants.all(),
    members: fleet.members(),
    rollout: fleet.state,
    queueDepth: queue.depth,
  });
  // The rollout judges tenants by their status, so it waits until this process has checked each one.
  await Promise.race([queue.start(), stopped]);
  await fleet.run(stopping);
  await queue.stop();
}
