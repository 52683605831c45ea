import type { Peers } from '../../crds/tenant/deployment.ts';
import { INTERNAL_PORT, PUBLIC_PORT } from './deployment.ts';
import { ownedMetadata, selectorOf } from './metadata.ts';
import type { LiveTenant } from './metadata.ts';
import { agentName } from './names.ts';
import type { WithSpec } from './routes.ts';

const forAgent = (tenant: LiveTenant, spec: object): WithSpec[] => [
  { metadata: ownedMetadata(tenant, agentName(tenant.metadata.name), 'agent'), spec },
];

export function renderDisruptionBudgets(tenant: LiveTenant): WithSpec[] {
  const { replicas = 1, autoscaling } = tenant.spec.workload;
  if (tenant.spec.deactivated || (replicas === 1 && !autoscaling)) return [];
  return forAgent(tenant, {
    selector: { matchLabels: selectorOf(tenant, 'agent') },
    maxUnavailable: 1,
    // A tenant that is down must not hold up a node's drain.
    unhealthyPodEvictionPolicy: 'AlwaysAllow',
  });
}

export function renderAutoscalers(tenant: LiveTenant): WithSpec[] {
  const { autoscaling } = tenant.spec.workload;
  if (tenant.spec.deactivated || !autoscaling) return [];
  const { minReplicas, maxReplicas, targetCpuMillis } = autoscaling;
  // An absolute target: an agent reserves so little CPU that a share of it would scale on noise.
  const target = { type: 'AverageValue', averageValue: `${targetCpuMillis}m` };
  return forAgent(tenant, {
    scaleTargetRef: { apiVersion: 'apps/v1', kind: 'Deployment', name: agentName(tenant.metadata.name) },
    minReplicas,
    maxReplicas,
    metrics: [{ type: 'Resource', resource: { name: 'cpu', target } }],
  });
}

const renderPeer = ({ cidr, namespace, podLabels }: Peers[number]): object =>
  cidr
    ? { ipBlock: { cidr } }
    : {
        namespaceSelector: namespace && { matchLabels: { 'kubernetes.io/metadata.name': namespace } },
        podSelector: { matchLabels: podLabels },
      };

/** To Kubernetes an empty `from` means anyone, so "no one" is the absence of a rule. */
const allow = (port: number, peers: Peers | undefined): object[] =>
  peers?.length === 0 ? [] : [{ ports: [{ port, protocol: 'TCP' }], from: peers?.map(renderPeer) }];

export function renderNetworkPolicies(tenant: LiveTenant): WithSpec[] {
  const { networkPolicy } = tenant.spec;
  if (!networkPolicy) return [];
  const ingress = [
    ...allow(PUBLIC_PORT, networkPolicy.from),
    ...allow(INTERNAL_PORT, networkPolicy.metricsFrom ?? []),
  ];
  return forAgent(tenant, {
    podSelector: { matchLabels: selectorOf(tenant, 'agent') },
    policyTypes: ['Ingress'],
    ingress,
  });
}
