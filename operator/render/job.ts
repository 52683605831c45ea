import type { V1JobSpec } from '@kubernetes/client-node';
import type { Manifest } from '../kube/object.ts';
import { ownedMetadata } from './metadata.ts';
import { migrationJobName } from './names.ts';
import { fromConfig, renderPod } from './pod.ts';
import type { Release } from './pod.ts';
import { KEY } from './secrets.ts';

const DEFAULT_DEADLINE_SECONDS = 900;

/** Named by its inputs, because a Job's template cannot change. */
export function renderMigrationJob(release: Release): Manifest & { spec: V1JobSpec } {
  const { tenant, agentRole } = release;
  const { migration } = tenant.spec.workload;
  const spec: V1JobSpec = {
    backoffLimit: 1,
    activeDeadlineSeconds: migration?.deadlineSeconds ?? DEFAULT_DEADLINE_SECONDS,
    // A drained node is no verdict on the migration.
    podFailurePolicy: {
      rules: [{ action: 'Ignore', onPodConditions: [{ type: 'DisruptionTarget', status: 'True' }] }],
    },
    template: renderPod(release, 'migration', {
      annotations: migration?.podAnnotations,
      spec: { restartPolicy: 'Never' },
      container: {
        args: ['migrate', 'up'],
        env: [
          ...fromConfig(release, 'DATABASE_URL', KEY.ownerUrl),
          ...(agentRole ? [{ name: 'AVAILS_AGENT_ROLE', value: agentRole }] : []),
          { name: 'AVAILS_TERMINATION_LOG', value: '/dev/termination-log' },
        ],
      },
    }),
  };
  const name = migrationJobName(tenant.metadata.name, [tenant.metadata.uid, spec]);
  return { metadata: ownedMetadata(tenant, name, 'migration'), spec };
}
