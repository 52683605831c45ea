import { AdcpError } from '../../model/errors.ts';
import type { Admission } from '../creatives/admit.ts';
import { planAssignments } from './assignments.ts';
import type { AssignmentChange, PackageAssignment } from './assignments.ts';
import type { SyncItem } from './sync-item.ts';

/** Adds each assignment's fate to its creative's item. A creative that is only assigned gets an item too. */
export async function planAssigning(
  { agent, buyer, stored }: Admission,
  items: Map<string, SyncItem>,
  assignments: PackageAssignment[],
): Promise<AssignmentChange[]> {
  const syncing = [...items.values()].flatMap(({ creative }) => creative ?? []);
  // The buyer meant the version that failed, not the one that the library has.
  const skipped = new Set([...items.values()].filter(({ creative }) => !creative).map(({ id }) => id));
  const wanted = assignments.filter(({ creative_id }) => !skipped.has(creative_id));
  const { changes, errors } = await planAssignments(agent, buyer, wanted, syncing);
  for (const { creative_id: id, package_id: packageId } of assignments) {
    const item = items.get(id) ?? { id, action: 'unchanged', status: stored.get(id)?.status };
    items.set(id, item);
    const error = skipped.has(id)
      ? new AdcpError(
          'INVALID_STATE',
          `Not assigned, because creative ${id} ${item.action === 'deleted' ? 'is being archived' : 'failed'}.`,
        ).wire
      : errors.find((each) => each.creativeId === id && each.packageId === packageId)?.error;
    if (!error) item.assignedTo = [...new Set(item.assignedTo).add(packageId)];
    else item.assignmentErrors = new Map(item.assignmentErrors).set(packageId, error);
    if (error && !item.status && !skipped.has(id)) Object.assign(item, { action: 'failed', error });
  }
  return changes;
}
