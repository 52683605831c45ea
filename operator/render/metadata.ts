import { API_GROUP, API_VERSION } from '../../crds/fields.ts';
import type { Tenant } from '../../crds/tenant.ts';
import type { Manifest } from '../kube/object.ts';

export const MANAGER = 'avails';

export const LABEL = { tenant: `${API_GROUP}/tenant`, component: 'app.kubernetes.io/component' };

export const ANNOTATION = {
  /** A digest of the object as it was last applied. */
  applied: `${API_GROUP}/applied`,
  /** A digest of all that the tenant's own people decide about a Deployment. */
  inputs: `${API_GROUP}/inputs`,
  /** What the Tenant said about replicas when they were last set. */
  replicas: `${API_GROUP}/replicas`,
  /** A digest of a pod's template and of the Secret values that it reads. */
  revision: `${API_GROUP}/revision`,
  /** The uid of a generated Secret when the operator took it over. */
  adopted: `${API_GROUP}/adopted`,
  advertiser: `${API_GROUP}/advertiser`,
  credentials: `${API_GROUP}/credentials`,
};

export type Component = 'agent' | 'migration' | 'config' | 'credentials' | 'token' | 'keys' | 'database';

/** A valid Tenant that the API server holds. */
export type LiveTenant = Tenant & { metadata: { namespace: string; uid: string; generation: number } };

export const selectorOf = ({ metadata }: LiveTenant, component: Component): Record<string, string> => ({
  [LABEL.tenant]: metadata.name,
  [LABEL.component]: component,
});

/** Not the Tenant's own labels, nor app.kubernetes.io/instance: Argo CD and Flux prune by those. */
export const labelsOf = (tenant: LiveTenant, component: Component): Record<string, string> => ({
  'app.kubernetes.io/name': 'avails-agent',
  'app.kubernetes.io/managed-by': MANAGER,
  ...selectorOf(tenant, component),
});

/** For what outlives the Tenant. */
export const retainedMetadata = (
  tenant: LiveTenant,
  name: string,
  component: Component,
): Manifest['metadata'] => ({
  name,
  namespace: tenant.metadata.namespace,
  labels: labelsOf(tenant, component),
});

export function ownedMetadata(tenant: LiveTenant, name: string, component: Component): Manifest['metadata'] {
  const owner = {
    apiVersion: API_VERSION,
    kind: 'Tenant',
    name: tenant.metadata.name,
    uid: tenant.metadata.uid,
  };
  return {
    ...retainedMetadata(tenant, name, component),
    ownerReferences: [{ ...owner, controller: true, blockOwnerDeletion: true }],
  };
}
