import type { V1Container, V1EnvVar, V1PodSpec, V1PodTemplateSpec } from '@kubernetes/client-node';
import type { Settings } from '../settings.ts';
import { digest } from './digest.ts';
import { ANNOTATION, labelsOf } from './metadata.ts';
import type { LiveTenant } from './metadata.ts';
import { CONFIG_DIRECTORY, KEY } from './secrets.ts';
import type { SecretManifest } from './secrets.ts';

/** All that decides what a tenant's pods run. */
export interface Release {
  tenant: LiveTenant;
  image: string;
  defaults: Settings['agent'];
  config: SecretManifest;
  agentRole?: string;
  /** A digest of the Secret values that `workload.env` names. */
  environment: string;
}

interface PodParts {
  container: Partial<V1Container>;
  spec: Partial<V1PodSpec>;
  annotations?: Record<string, string>;
}

const DEFAULT_RESOURCES = { requests: { cpu: '50m', memory: '128Mi' }, limits: { memory: '256Mi' } };

export const fromConfig = ({ config }: Release, name: string, key: string): V1EnvVar[] =>
  key in config.data ? [{ name, valueFrom: { secretKeyRef: { name: config.metadata.name, key } } }] : [];

function environmentOf({ tenant, defaults }: Release, own: V1EnvVar[]): V1EnvVar[] {
  const variables = [
    ...Object.entries(defaults.env).map(([name, value]) => ({ name, value })),
    ...(tenant.spec.workload.env ?? []),
    { name: 'AVAILS_CONFIG', value: `${CONFIG_DIRECTORY}/${KEY.config}` },
    ...own,
  ];
  return [...new Map(variables.map((variable) => [variable.name, variable])).values()];
}

/** What the agent's pods and the migration's share. They meet the `restricted` Pod Security level. */
export function renderPod(
  release: Release,
  component: 'agent' | 'migration',
  { container, spec, annotations }: PodParts,
): V1PodTemplateSpec {
  const { tenant, image, defaults, config } = release;
  const { workload } = tenant.spec;
  const pullSecrets = [
    ...defaults.imagePullSecrets,
    ...(workload.imagePullSecrets ?? []).map(({ name }) => name),
  ];
  // The owner's URL is in the same Secret, and must not be among the files.
  const files = [KEY.config, KEY.ca].filter((key) => key in config.data).map((key) => ({ key, path: key }));
  const podSpec: V1PodSpec = {
    ...spec,
    serviceAccountName: workload.serviceAccountName,
    automountServiceAccountToken: false,
    enableServiceLinks: false,
    imagePullSecrets:
      pullSecrets.length > 0 ? [...new Set(pullSecrets)].map((name) => ({ name })) : undefined,
    nodeSelector: workload.nodeSelector,
    tolerations: workload.tolerations,
    securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
    containers: [
      {
        ...container,
        name: component,
        image,
        imagePullPolicy: defaults.imagePullPolicy,
        env: environmentOf(release, container.env ?? []),
        resources: (workload.resources ?? DEFAULT_RESOURCES) as V1Container['resources'],
        securityContext: {
          allowPrivilegeEscalation: false,
          readOnlyRootFilesystem: true,
          capabilities: { drop: ['ALL'] },
        },
        volumeMounts: [
          { name: 'config', mountPath: CONFIG_DIRECTORY, readOnly: true },
          { name: 'tmp', mountPath: '/tmp' },
          ...(container.volumeMounts ?? []),
        ],
      },
    ],
    volumes: [
      { name: 'config', secret: { secretName: config.metadata.name, items: files } },
      { name: 'tmp', emptyDir: {} },
      ...(spec.volumes ?? []),
    ],
  };
  const metadata = {
    labels: { ...workload.podLabels, ...labelsOf(tenant, component) },
    annotations: { ...workload.podAnnotations, ...annotations },
  };
  metadata.annotations[ANNOTATION.revision] = digest([metadata, podSpec, release.environment]);
  return { metadata, spec: podSpec };
}
