import { isIP } from 'node:net';
import { objectName } from '../../../crds/fields.ts';
import { keyOf } from '../../kube/object.ts';
import { sitesOf } from '../../render/routes.ts';
import { subject } from '../../watch/dependencies.ts';
import { stalled } from '../outcome.ts';
import type { Run } from '../run.ts';

/** A tenant that is routed by other means claims its host too, so that no other Tenant can route it. */
export function claimHosts({ operator, resource, tenant, dependOn }: Run): void {
  const hosts = sitesOf(tenant).map(({ host }) => host);
  const routed = tenant.spec.expose?.ingress ?? tenant.spec.expose?.httpRoute;
  // A wildcard would take every other tenant's host beneath it.
  const unfit = hosts.find((host) => isIP(host) || !objectName.safeParse(host).success);
  if (routed && unfit)
    throw stalled('Invalid', `${unfit} cannot be routed: it is not the DNS name of one host.`);

  const key = keyOf(resource);
  // Until a tenant has routes, changing its mind must not leave claims behind.
  const { ingresses, httpRoutes } = operator.caches;
  if (ingresses.inGroup(key).length + httpRoutes.inGroup(key).length === 0)
    operator.hosts.keepOnly(key, hosts);
  const taken = operator.hosts.claim(key, hosts);
  for (const host of taken) dependOn(subject('Host', host));
  // Which tenant is not said: it may be in a namespace that the reader cannot see.
  if (routed && taken[0]) throw stalled('HostTaken', `The host ${taken[0]} belongs to another Tenant.`);
}
