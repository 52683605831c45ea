import { posix } from 'node:path';
import type { V1DeploymentSpec, V1Probe, V1TopologySpreadConstraint } from '@kubernetes/client-node';
import type { Manifest } from '../kube/object.ts';
import { ANNOTATION, ownedMetadata, selectorOf } from './metadata.ts';
import type { LiveTenant } from './metadata.ts';
import { agentName, credentialsSecretName } from './names.ts';
import { fromConfig, renderPod } from './pod.ts';
import type { Release } from './pod.ts';
import { CREDENTIALS_DIRECTORY, KEY } from './secrets.ts';

export const PUBLIC_PORT = 8080;
export const INTERNAL_PORT = 9090;
/** A stopping pod keeps answering for as long as proxies may take to hear of it. */
const UNROUTE_SECONDS = 5;

export interface DeploymentManifest extends Manifest {
  spec: V1DeploymentSpec;
}

const probe = (path: string, periodSeconds: number, failureThreshold: number): V1Probe => ({
  httpGet: { path, port: 'metrics' },
  timeoutSeconds: 5,
  periodSeconds,
  failureThreshold,
});

function spreadOf(tenant: LiveTenant): V1TopologySpreadConstraint[] {
  const over = (topologyKey: string, required: boolean): V1TopologySpreadConstraint => ({
    topologyKey,
    maxSkew: 1,
    whenUnsatisfiable: required ? 'DoNotSchedule' : 'ScheduleAnyway',
    nodeTaintsPolicy: 'Honor',
    labelSelector: { matchLabels: selectorOf(tenant, 'agent') },
    matchLabelKeys: ['pod-template-hash'],
  });
  return [
    over('kubernetes.io/hostname', tenant.spec.workload.spread === 'Required'),
    over('topology.kubernetes.io/zone', false),
  ];
}

/** The root file system is read-only, so the audit files get a volume, unless they go to the one at /tmp. */
function auditMountOf({ spec }: LiveTenant): string | undefined {
  const path = spec.audit.logDirectory && posix.resolve('/app', spec.audit.logDirectory);
  return path === '/tmp' ? undefined : path;
}

export const declaredReplicas = ({ spec: { workload } }: LiveTenant): string =>
  workload.autoscaling ? 'auto' : String(workload.replicas ?? 1);

/** Without `replicas`, which others may hold. */
export function renderDeployment(release: Release, inputs: string): DeploymentManifest {
  const { tenant } = release;
  const auditPath = auditMountOf(tenant);
  const template = renderPod(release, 'agent', {
    container: {
      args: ['agent'],
      env: [
        { name: 'AVAILS_CREDENTIALS', value: `${CREDENTIALS_DIRECTORY}/${KEY.credentials}` },
        ...fromConfig(release, 'DATABASE_URL', KEY.url),
        ...fromConfig(release, 'DATABASE_DIRECT_URL', KEY.directUrl),
      ],
      ports: [
        { name: 'http', containerPort: PUBLIC_PORT, protocol: 'TCP' },
        { name: 'metrics', containerPort: INTERNAL_PORT, protocol: 'TCP' },
      ],
      startupProbe: probe('/livez', 1, 180),
      livenessProbe: probe('/livez', 20, 3),
      readinessProbe: probe('/readyz', 5, 3),
      lifecycle: { preStop: { sleep: { seconds: UNROUTE_SECONDS } } },
      volumeMounts: [
        { name: 'credentials', mountPath: CREDENTIALS_DIRECTORY, readOnly: true },
        ...(auditPath ? [{ name: 'audit', mountPath: auditPath }] : []),
      ],
    },
    spec: {
      terminationGracePeriodSeconds: 60,
      topologySpreadConstraints: spreadOf(tenant),
      volumes: [
        { name: 'credentials', secret: { secretName: credentialsSecretName(tenant.metadata.name) } },
        ...(auditPath ? [{ name: 'audit', emptyDir: {} }] : []),
      ],
    },
  });
  return {
    metadata: {
      ...ownedMetadata(tenant, agentName(tenant.metadata.name), 'agent'),
      annotations: { [ANNOTATION.inputs]: inputs, [ANNOTATION.replicas]: declaredReplicas(tenant) },
    },
    spec: {
      selector: { matchLabels: selectorOf(tenant, 'agent') },
      revisionHistoryLimit: 2,
      strategy: { type: 'RollingUpdate', rollingUpdate: { maxUnavailable: 0, maxSurge: 1 } },
      template,
    },
  };
}
