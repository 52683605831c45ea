import type { V1Deployment, V1Job, V1Pod } from '@kubernetes/client-node';
import type { Stored } from '../kube/object.ts';
import type { Cached } from '../kube/store.ts';
import { ANNOTATION, LABEL, MANAGER } from '../render/metadata.ts';

export interface Child extends Cached {
  uid: string;
  deleting: boolean;
  /** The tenant that its label names. */
  tenant?: string;
  component?: string;
  /** Whether the operator has ever written it. */
  written: boolean;
  appliedHash?: string;
  /** The operator's `fieldsV1`, as JSON, which takes a fraction of the memory of its objects. */
  appliedFields?: string;
}

/** Keeps no other annotation: the one that `kubectl apply` leaves on a Secret holds its data. */
export function summariseChild({ metadata }: Stored): Child {
  const { namespace, name, uid, resourceVersion, labels, annotations, managedFields = [] } = metadata;
  const ours = managedFields.filter(({ manager }) => manager === MANAGER);
  const applied = ours.find(({ operation }) => operation === 'Apply');
  return {
    namespace,
    name,
    uid,
    resourceVersion,
    deleting: !!metadata.deletionTimestamp,
    tenant: labels?.[LABEL.tenant],
    component: labels?.[LABEL.component],
    written: ours.length > 0,
    appliedHash: annotations?.[ANNOTATION.applied],
    appliedFields: applied && JSON.stringify(applied.fieldsV1),
  };
}

export interface CachedDeployment extends Child {
  inputs?: string;
  declaredReplicas?: string;
  /** An autoscaler or `kubectl scale` has set the replicas. */
  scaledByOthers: boolean;
  podRevision?: string;
  wanted: number;
  available: number;
  /** Its controller has seen the latest template, and no pod of another is left. */
  updated: boolean;
  /** It had finished rolling out, whatever has happened to the pods since. */
  settled: boolean;
  failure?: string;
}

export function summariseDeployment(object: Stored): CachedDeployment {
  const { spec, status = {} } = object as Pick<V1Deployment, 'spec' | 'status'>;
  const { annotations, generation, managedFields = [] } = object.metadata;
  const current = status.observedGeneration === generation;
  const conditions = current ? (status.conditions ?? []) : [];
  const updated = current && (status.updatedReplicas ?? 0) === (status.replicas ?? 0);
  const failure = conditions.find(
    ({ type, reason }) => type === 'ReplicaFailure' || reason === 'ProgressDeadlineExceeded',
  );
  return {
    ...summariseChild(object),
    inputs: annotations?.[ANNOTATION.inputs],
    declaredReplicas: annotations?.[ANNOTATION.replicas],
    scaledByOthers: managedFields.some(({ subresource }) => subresource === 'scale'),
    podRevision: spec?.template.metadata?.annotations?.[ANNOTATION.revision],
    wanted: spec?.replicas ?? 1,
    available: status.availableReplicas ?? 0,
    updated,
    settled: updated && conditions.some(({ reason }) => reason === 'NewReplicaSetAvailable'),
    failure: failure?.message,
  };
}

export interface CachedJob extends Child {
  succeeded: boolean;
  failure?: { message: string; at: number };
}

export function summariseJob(object: Stored): CachedJob {
  const { status: { conditions = [] } = {} } = object as Pick<V1Job, 'status'>;
  const holding = conditions.filter(({ status }) => status === 'True');
  const failed = holding.find(({ type }) => type === 'Failed');
  return {
    ...summariseChild(object),
    succeeded: holding.some(({ type }) => type === 'Complete'),
    failure: failed && {
      message: failed.message ?? 'The Job failed.',
      at: new Date(failed.lastTransitionTime ?? 0).getTime(),
    },
  };
}

export interface CachedPod extends Cached {
  tenant?: string;
  component?: string;
  ownerUid?: string;
  revision?: string;
  deleting: boolean;
  running: boolean;
  exit?: { code: number; reason?: string; message?: string };
  /** Why its container does not start or stay up. */
  fault?: string;
  unschedulable?: string;
}

const STARTING = ['ContainerCreating', 'PodInitializing'];

export function summarisePod(object: Stored): CachedPod {
  const { namespace, name, resourceVersion, labels, annotations, ownerReferences } = object.metadata;
  const { status = {} } = object as Pick<V1Pod, 'status'>;
  // Containers are named for their component, which tells ours from a sidecar.
  const component = labels?.[LABEL.component];
  const container = status.containerStatuses?.find((candidate) => candidate.name === component);
  const { waiting, running, terminated } = container?.state ?? {};
  const crash = container?.ready ? undefined : (terminated ?? container?.lastState?.terminated);
  let fault: string | undefined;
  if (crash?.exitCode) fault = `exited with code ${crash.exitCode} (${crash.reason ?? 'Error'})`;
  else if (waiting?.reason?.includes('Image')) fault = `cannot get the image ${container?.image}`;
  else if (waiting?.reason && !STARTING.includes(waiting.reason))
    fault = `cannot start: ${waiting.message ?? waiting.reason}`;
  return {
    namespace,
    name,
    resourceVersion,
    component,
    tenant: labels?.[LABEL.tenant],
    ownerUid: ownerReferences?.[0]?.uid,
    revision: annotations?.[ANNOTATION.revision],
    deleting: !!object.metadata.deletionTimestamp,
    running: !!running,
    exit: terminated && { code: terminated.exitCode, reason: terminated.reason, message: terminated.message },
    // A pod that its node evicted stays as a record, and has been replaced.
    fault: status.phase === 'Failed' ? undefined : fault,
    unschedulable: status.conditions?.find(({ reason }) => reason === 'Unschedulable')?.message,
  };
}
