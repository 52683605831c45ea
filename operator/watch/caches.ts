import { isDeepStrictEqual } from 'node:util';
import type { KubeClient } from '../kube/client.ts';
import { Informer } from '../kube/informer.ts';
import type { InformerOptions } from '../kube/informer.ts';
import * as kinds from '../kube/kinds.ts';
import { keyOf } from '../kube/object.ts';
import type { Kind, Stored } from '../kube/object.ts';
import type { Cached } from '../kube/store.ts';
import type { Replica } from '../operator.ts';
import { LABEL } from '../render/metadata.ts';
import { summariseChild, summariseDeployment, summariseJob, summarisePod } from './children.ts';
import type { CachedDeployment, CachedJob, CachedPod, Child } from './children.ts';
import { subject } from './dependencies.ts';
import type { Dependencies } from './dependencies.ts';
import { ADAPTER_CONFIG, summariseResource, TENANT } from './resources.ts';
import type { CachedResource } from './resources.ts';

/** Children are grouped by their tenant's key. */
export type Caches = {
  tenants: Informer<CachedResource>;
  adapterConfigs: Informer<CachedResource>;
  deployments: Informer<CachedDeployment>;
  jobs: Informer<CachedJob>;
  pods: Informer<CachedPod>;
} & Record<
  | 'secrets'
  | 'services'
  | 'ingresses'
  | 'httpRoutes'
  | 'networkPolicies'
  | 'autoscalers'
  | 'disruptionBudgets',
  Informer<Child>
>;

type Labelled = Cached & { tenant?: string };

const tenantKeyOf = (child: Labelled | undefined): string | undefined =>
  child?.tenant && keyOf({ namespace: child.namespace, name: child.tenant });

export function createCaches(
  { settings, metrics, log }: Replica,
  client: KubeClient,
  dependencies: Dependencies,
): Caches {
  function inform<T extends Cached>(
    options: Omit<InformerOptions<T>, 'namespaces' | 'onError'>,
  ): Informer<T> {
    const resource = options.kind.plural;
    metrics.watchErrors.inc({ resource }, 0);
    const onError = (err: unknown): void => {
      metrics.watchErrors.inc({ resource });
      log.warn({ resource, err }, 'A watch failed, and will start again.');
    };
    return new Informer(client, { ...options, namespaces: settings.watchNamespaces, onError });
  }

  const resources = (kind: Kind): Informer<CachedResource> =>
    inform({
      kind,
      summarise: summariseResource,
      onChange: (before, after) => {
        const changed = subject(kind.kind, keyOf((after ?? before) as Cached));
        dependencies.wake(changed);
        dependencies.changed(changed);
      },
    });

  const children = <T extends Labelled>(
    kind: Kind,
    summarise: (object: Stored) => T,
    options: Partial<InformerOptions<T>> = {},
  ): Informer<T> =>
    inform({
      kind,
      summarise,
      labelSelector: LABEL.tenant,
      groupOf: tenantKeyOf,
      ...options,
      onChange: (before, after) => {
        // Of a Secret only the version shows that its data changed.
        const same = isDeepStrictEqual({ ...before, resourceVersion: '' }, { ...after, resourceVersion: '' });
        if (same && kind !== kinds.SECRET) return;
        dependencies.changed(subject(kind.kind, keyOf((after ?? before) as Cached)));
        for (const tenant of new Set([before, after].map(tenantKeyOf)))
          if (tenant) dependencies.wake(subject('Tenant', tenant));
      },
    });

  const optional = (kind: Kind): Informer<Child> =>
    children(kind, summariseChild, { metadataOnly: true, optional: true });
  return {
    tenants: resources(TENANT),
    adapterConfigs: resources(ADAPTER_CONFIG),
    deployments: children(kinds.DEPLOYMENT, summariseDeployment),
    jobs: children(kinds.JOB, summariseJob),
    pods: children(kinds.POD, summarisePod),
    // Every Secret, since those that tenants name carry no label of ours.
    secrets: children(kinds.SECRET, summariseChild, { metadataOnly: true, labelSelector: undefined }),
    services: children(kinds.SERVICE, summariseChild, { metadataOnly: true }),
    ingresses: optional(kinds.INGRESS),
    httpRoutes: optional(kinds.HTTP_ROUTE),
    networkPolicies: optional(kinds.NETWORK_POLICY),
    autoscalers: optional(kinds.AUTOSCALER),
    disruptionBudgets: optional(kinds.DISRUPTION_BUDGET),
  };
}
