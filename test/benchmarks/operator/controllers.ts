// What the cluster's own controllers would report, had it a kubelet.
import { Informer } from '../../../operator/kube/informer.ts';
import { DEPLOYMENT, JOB } from '../../../operator/kube/kinds.ts';
import type { Kind, Stored } from '../../../operator/kube/object.ts';
import { api } from '../../cluster/support/cluster.ts';

type Metadata = Stored['metadata'];

export function onEachNew(kind: Kind, added: (metadata: Metadata) => void) {
  return new Informer(api, {
    kind,
    namespaces: [],
    labelSelector: 'avails.dev/tenant',
    metadataOnly: true,
    summarise: ({ metadata }) => metadata,
    onChange: (before, after) => !before && after && added(after),
    onError: console.error,
  }).start(new AbortController().signal);
}

export function completeJob(job: Metadata) {
  const now = new Date().toISOString();
  const conditions = ['SuccessCriteriaMet', 'Complete'].map((type) => ({
    type,
    status: 'True',
    lastTransitionTime: now,
  }));
  return api.patch(
    JOB,
    job,
    { status: { startTime: now, completionTime: now, succeeded: 1, conditions } },
    'status',
  );
}

export function makeAvailable(deployment: Metadata) {
  const counts = { replicas: 1, updatedReplicas: 1, readyReplicas: 1, availableReplicas: 1 };
  return api.patch(
    DEPLOYMENT,
    deployment,
    { status: { ...counts, observedGeneration: deployment.generation } },
    'status',
  );
}
