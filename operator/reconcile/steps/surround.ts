import { keyOf } from '../../kube/object.ts';
import { renderAutoscalers, renderDisruptionBudgets, renderNetworkPolicies } from '../../render/policies.ts';
import { renderHttpRoutes, renderIngresses, renderService, sitesOf } from '../../render/routes.ts';
import { ensureOnly } from '../children.ts';
import { stalled } from '../outcome.ts';
import type { Stop } from '../outcome.ts';
import type { Run } from '../run.ts';

/** An API that is installed later sends no event. */
const API_RETRY_MS = 5000;

/** Keeps all that stands around the Deployment. An API that the cluster lacks is returned, and stops nothing. */
export async function surround(run: Run): Promise<Stop | undefined> {
  const { operator, tenant } = run;
  const { caches } = operator;
  const children = [
    [caches.networkPolicies, renderNetworkPolicies(tenant)],
    [caches.services, [renderService(tenant)]],
    [caches.disruptionBudgets, renderDisruptionBudgets(tenant)],
    [caches.autoscalers, renderAutoscalers(tenant)],
    [caches.ingresses, renderIngresses(tenant)],
    [caches.httpRoutes, renderHttpRoutes(tenant)],
  ] as const;
  let missing: Stop | undefined;
  for (const [cache, manifests] of children) {
    if (cache.served) await ensureOnly(run, cache, [...manifests]);
    else if (manifests.length > 0)
      missing = stalled(
        'ApiMissing',
        `The cluster does not serve ${cache.kind.kind} (${cache.kind.apiVersion}).`,
      );
  }
  if (missing) run.againIn(API_RETRY_MS);
  // Only now that no route names a former host may another tenant have it.
  operator.hosts.keepOnly(
    keyOf(run.resource),
    sitesOf(tenant).map(({ host }) => host),
  );
  return missing;
}
