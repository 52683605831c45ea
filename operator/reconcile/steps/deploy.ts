import { keyOf } from '../../kube/object.ts';
import { declaredReplicas } from '../../render/deployment.ts';
import type { DeploymentManifest } from '../../render/deployment.ts';
import type { LiveTenant } from '../../render/metadata.ts';
import type { CachedDeployment } from '../../watch/children.ts';
import { ensureChild } from '../children.ts';
import type { Run } from '../run.ts';

/** Nothing while an autoscaler or `kubectl scale` holds the count and the Tenant has not changed its mind since. */
function replicasOf(tenant: LiveTenant, live: CachedDeployment | undefined): number | undefined {
  if (live?.scaledByOthers && live.declaredReplicas === declaredReplicas(tenant)) return undefined;
  const { replicas = 1, autoscaling } = tenant.spec.workload;
  if (!autoscaling) return replicas;
  // Letting go of the field before the autoscaler has taken it would drop the count to one.
  return Math.min(Math.max(live?.wanted ?? 0, autoscaling.minReplicas), autoscaling.maxReplicas);
}

export async function deploy(run: Run, manifest: DeploymentManifest): Promise<CachedDeployment> {
  const { deployments } = run.operator.caches;
  const replicas = replicasOf(run.tenant, deployments.get(keyOf(manifest.metadata)));
  return (await ensureChild(run, deployments, manifest, { replicas })).child;
}
