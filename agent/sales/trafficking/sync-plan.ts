import type { Agent } from '../../agent.ts';
import type { Buyer } from '../../model/buyer.ts';
import { libraryOf } from '../../model/creative.ts';
import type { CreativeAsset } from '../../model/creative.ts';
import { AdcpError } from '../../model/errors.ts';
import { selectOtherCreativeIds } from '../../store/creatives.ts';
import { admit, prepareAdmission } from '../creatives/admit.ts';
import type { Admission } from '../creatives/admit.ts';
import { assertNotServing, usesOf } from '../creatives/uses.ts';
import type { AssignmentChange, PackageAssignment } from './assignments.ts';
import { revisionOf } from './save.ts';
import { planAssigning } from './sync-assignments.ts';
import type { SyncItem } from './sync-item.ts';

export interface SyncRequest {
  creatives: CreativeAsset[];
  creative_ids?: string[];
  assignments?: PackageAssignment[];
  delete_missing?: boolean;
}

export interface SyncPlan {
  items: SyncItem[];
  changes: AssignmentChange[];
  /** A buy uses one of the creatives, so the ad server may have to hear of this. */
  inUse: boolean;
}

const VERIFICATIONS_AT_ONCE = 10;

async function orFailure(id: string, plan: () => Promise<SyncItem>): Promise<SyncItem> {
  try {
    return await plan();
  } catch (error) {
    if (!(error instanceof AdcpError)) throw error;
    return { id, action: 'failed', error: error.wire };
  }
}

async function planUpsert(admission: Admission, sent: CreativeAsset, field: string): Promise<SyncItem> {
  const { agent } = admission;
  const stored = admission.stored.get(sent.creative_id);
  const { creative, warnings } = await admit(admission, sent, field);
  if (sent.weight !== undefined) warnings.push('weight has no effect here: give it in assignments.');
  const { action, changes } = revisionOf(agent, stored, creative);
  return { id: creative.id, action, changes, creative, status: creative.status, warnings };
}

/** Only the calling account's creatives: its list says nothing of another account's. */
async function planDeletions(agent: Agent, buyer: Buyer, kept: string[]): Promise<SyncItem[]> {
  const owner = libraryOf(buyer);
  const ids = await selectOtherCreativeIds(agent.db, owner, buyer.account?.id ?? '', kept);
  const uses = await usesOf(agent.db, owner, ids);
  return Promise.all(
    ids.map((id) =>
      orFailure(id, async () => {
        assertNotServing(uses.get(id) ?? [], 'delete_missing');
        return { id, action: 'deleted' };
      }),
    ),
  );
}

/** Works out all that a sync would do. Writes nothing, so a dry run is just this. */
export async function planSync(agent: Agent, buyer: Buyer, request: SyncRequest): Promise<SyncPlan> {
  const { creatives, creative_ids: scope, assignments = [] } = request;
  const sent = [...creatives.entries()].filter(([, { creative_id }]) => scope?.includes(creative_id) ?? true);
  const ids = sent.map(([, { creative_id }]) => creative_id);
  const named = [...ids, ...assignments.map(({ creative_id }) => creative_id)];
  const admission = await prepareAdmission(agent, buyer, named);
  const planned: SyncItem[] = [];
  for (let start = 0; start < sent.length; start += VERIFICATIONS_AT_ONCE) {
    const batch = sent.slice(start, start + VERIFICATIONS_AT_ONCE).map(([index, asset]) => {
      const id = asset.creative_id;
      return orFailure(id, () => planUpsert(admission, asset, `creatives[${index}]`));
    });
    planned.push(...(await Promise.all(batch)));
  }
  const deletions = request.delete_missing ? await planDeletions(agent, buyer, ids) : [];
  const items = new Map([...planned, ...deletions].map((item) => [item.id, item]));
  const changes = await planAssigning(admission, items, assignments);
  return { items: [...items.values()], changes, inUse: admission.uses.size > 0 || deletions.length > 0 };
}
