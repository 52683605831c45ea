import { keyOf } from '../../kube/object.ts';
import { agentName } from '../../render/names.ts';
import type { CachedDeployment } from '../../watch/children.ts';
import { stalled, waiting } from '../outcome.ts';
import type { Pass } from '../run.ts';

export const deploymentOf = ({
  operator,
  resource: { namespace, name },
}: Pass): CachedDeployment | undefined =>
  operator.caches.deployments.get(keyOf({ namespace, name: agentName(name) }));

/** Whether buyers are being served, by pods of any version. */
export function reportAvailability(pass: Pass): boolean {
  const serving = (deploymentOf(pass)?.available ?? 0) > 0;
  pass.status.set(
    'Available',
    serving,
    serving ? 'Serving' : 'NoPodReady',
    serving ? 'Pods are serving.' : 'No pod is ready.',
  );
  return serving;
}

/** Returns once every pod is of the latest template, and ready. */
export function awaitPods({ operator, resource }: Pass, deployment: CachedDeployment): void {
  const { name, wanted, available, updated, settled, failure, podRevision } = deployment;
  if (wanted === 0) throw stalled('ScaledToZero', `Deployment ${name} was scaled to zero.`);
  if (updated && available >= wanted) return;
  const pods = operator.caches.pods
    .inGroup(keyOf(resource))
    .filter(({ revision, deleting }) => revision === podRevision && !deleting);
  const faulty = pods.find(({ fault }) => fault);
  if (faulty) throw stalled('PodsFailing', `Pod ${faulty.name} ${faulty.fault}.`);
  const hint = pods.find(({ unschedulable }) => unschedulable)?.unschedulable ?? '';
  if (failure) throw stalled('PodsFailing', `Deployment ${name}: ${failure} ${hint}`.trim());
  if (!settled) throw waiting('RollingOut', `Deployment ${name} is rolling out. ${hint}`.trim());
  throw waiting(
    available > 0 ? 'Scaling' : 'Unavailable',
    `${available} of ${wanted} pods are ready. ${hint}`.trim(),
  );
}
