import type { Kind } from './object.ts';

const kind = (apiVersion: string, name: string, plural: string): Kind => ({ apiVersion, kind: name, plural });

export const CONFIG_MAP = kind('v1', 'ConfigMap', 'configmaps');
export const NAMESPACE = kind('v1', 'Namespace', 'namespaces');
export const POD = kind('v1', 'Pod', 'pods');
export const SECRET = kind('v1', 'Secret', 'secrets');
export const SERVICE = kind('v1', 'Service', 'services');
export const DEPLOYMENT = kind('apps/v1', 'Deployment', 'deployments');
export const AUTOSCALER = kind('autoscaling/v2', 'HorizontalPodAutoscaler', 'horizontalpodautoscalers');
export const JOB = kind('batch/v1', 'Job', 'jobs');
export const LEASE = kind('coordination.k8s.io/v1', 'Lease', 'leases');
export const EVENT = kind('events.k8s.io/v1', 'Event', 'events');
export const HTTP_ROUTE = kind('gateway.networking.k8s.io/v1', 'HTTPRoute', 'httproutes');
export const INGRESS = kind('networking.k8s.io/v1', 'Ingress', 'ingresses');
export const NETWORK_POLICY = kind('networking.k8s.io/v1', 'NetworkPolicy', 'networkpolicies');
export const DISRUPTION_BUDGET = kind('policy/v1', 'PodDisruptionBudget', 'poddisruptionbudgets');
