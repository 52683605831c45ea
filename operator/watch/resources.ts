import { API_VERSION } from '../../crds/fields.ts';
import { tenantStatus } from '../../crds/tenant/status.ts';
import type { TenantStatus } from '../../crds/tenant/status.ts';
import type { Kind, Stored } from '../kube/object.ts';
import type { Cached } from '../kube/store.ts';

export const TENANT: Kind = { apiVersion: API_VERSION, kind: 'Tenant', plural: 'tenants' };
export const ADAPTER_CONFIG: Kind = {
  apiVersion: API_VERSION,
  kind: 'AdapterConfig',
  plural: 'adapterconfigs',
};

/** A Tenant or an AdapterConfig as it is stored, which may be any shape. */
export interface CachedResource extends Cached {
  uid: string;
  generation: number;
  deleting: boolean;
  finalizers: string[];
  spec: Record<string, unknown>;
  status: TenantStatus;
}
export type CachedTenant = CachedResource;

export function summariseResource(object: Stored): CachedResource {
  const {
    metadata,
    spec = {},
    status,
  } = object as Stored & { spec?: Record<string, unknown>; status?: unknown };
  const { namespace, name, uid, resourceVersion, generation = 0, finalizers = [] } = metadata;
  return {
    namespace,
    name,
    uid,
    resourceVersion,
    generation,
    finalizers,
    deleting: !!metadata.deletionTimestamp,
    spec,
    status: tenantStatus.safeParse(status).data ?? {},
  };
}
