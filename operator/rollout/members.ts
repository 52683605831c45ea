import { keyOf } from '../kube/object.ts';
import { isInProgress } from '../reconcile/outcome.ts';
import type { CachedTenant } from '../watch/resources.ts';
import type { RolloutState } from './state.ts';

/** A tenant that has run and still should, as a rollout sees it. */
export interface FleetMember {
  key: string;
  canary: boolean;
  pinned: boolean;
  /** What its pods last finished rolling out. */
  image: string;
  revision?: string;
  /** What it last tried to run. */
  attempting: string;
  /** Since when it has been Ready, in milliseconds. */
  readySince?: number;
  unreadySince?: number;
  /** Why it is neither Ready nor on its way there. */
  trouble?: string;
}

export function membersOf(tenants: CachedTenant[]): FleetMember[] {
  return tenants.flatMap((tenant): FleetMember[] => {
    const { spec, status, deleting } = tenant;
    if (!status.image || deleting || spec.suspend || spec.deactivated) return [];
    const ready = status.conditions?.find(({ type }) => type === 'Ready');
    const member = {
      key: keyOf(tenant),
      canary: spec.canary === true,
      pinned: spec.image !== undefined,
      image: status.image,
      revision: status.operatorRevision,
      attempting: status.targetImage ?? status.image,
      readySince: ready?.status === 'True' ? Date.parse(ready.lastTransitionTime) : undefined,
      unreadySince: ready?.status === 'False' ? Date.parse(ready.lastTransitionTime) : undefined,
      trouble: ready?.status === 'False' && !isInProgress(ready.reason) ? ready.message : undefined,
    };
    return [member];
  });
}

export const isBehind = (member: FleetMember, { image, revision }: RolloutState): boolean =>
  member.revision !== revision || (!member.pinned && member.image !== image);

export const isAdmitted = (key: string, { phase, wave, excused }: RolloutState): boolean =>
  phase === 'Complete' || wave.includes(key) || excused.includes(key);
