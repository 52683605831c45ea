import type { Agent } from '../../agent.ts';
import { principalOf } from '../../model/audit.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { Buyer } from '../../model/buyer.ts';
import type { Creative } from '../../model/creative.ts';
import { AdcpError, unsupported } from '../../model/errors.ts';
import type { WireError } from '../../model/errors.ts';
import { publicId } from '../../model/ids.ts';
import { findCreatives } from '../../store/creatives.ts';
import type { Transaction } from '../../store/database.ts';
import { lockCreativeUse, selectBuys } from '../../store/media-buys.ts';
import { reportForeign } from '../accounts/ownership.ts';
import { assertReachable } from '../buys/ad-buy.ts';
import { newChange } from '../buys/change.ts';
import type { Change } from '../buys/change.ts';
import { applyEdit } from '../buys/edit.ts';
import type { PackageEdit } from '../buys/edit.ts';
import { ownsBuy } from '../buys/find.ts';
import { queueChange } from '../buys/queue.ts';
import type { AssignmentRequest } from '../buys/requests.ts';
import { assertFits } from '../creatives/fit.ts';
import { enforceRules } from '../rules/index.ts';

export interface PackageAssignment extends AssignmentRequest {
  package_id: string;
}

export interface AssignmentChange {
  buy: MediaBuy;
  change: Change;
}

export interface AssignmentError {
  creativeId: string;
  packageId: string;
  error: WireError;
}

function changeOf({ advertiser }: Buyer, buy: MediaBuy, packages: PackageEdit[]): Change {
  return newChange({
    buyId: buy.id,
    edit: { packages },
    by: 'buyer',
    principal: principalOf(advertiser),
    advertiser,
  });
}

/** Sorts assignments into one change for each buy, and those that are refused. `syncing` are not yet in the library. */
export async function planAssignments(
  agent: Agent,
  buyer: Buyer,
  assignments: PackageAssignment[],
  syncing: Creative[],
): Promise<{ changes: AssignmentChange[]; errors: AssignmentError[] }> {
  if (assignments.length === 0) return { changes: [], errors: [] };
  const owner = { advertiserId: buyer.advertiser.id, sandbox: buyer.sandbox };
  const found = await selectBuys(agent.db, { packageIds: assignments.map(({ package_id }) => package_id) });
  const buys = found.filter((buy) => ownsBuy(buyer, buy) && buy.sandbox === buyer.sandbox);
  if (buys.length === 0)
    for (const buy of found) if (buy.id === publicId(buy.id)) reportForeign(agent, buyer, 'media_buy', buy);
  const library = new Map<string, Creative>(
    await findCreatives(
      agent.db,
      owner,
      assignments.map(({ creative_id }) => creative_id),
    ),
  );
  for (const creative of syncing) library.set(creative.id, creative);

  const edits = new Map<MediaBuy, PackageEdit[]>();
  const errors: AssignmentError[] = [];
  for (const [index, assignment] of assignments.entries()) {
    const { creative_id: creativeId, package_id: packageId, weight } = assignment;
    const field = `assignments[${index}]`;
    try {
      const buy = buys.find(({ packages }) => packages.some(({ id }) => id === packageId));
      const [pkg, creative] = [buy?.packages.find(({ id }) => id === packageId), library.get(creativeId)];
      if (!buy || !pkg)
        throw new AdcpError('PACKAGE_NOT_FOUND', `There is no package ${packageId}.`, {
          field: `${field}.package_id`,
        });
      if (!creative)
        throw new AdcpError('CREATIVE_NOT_FOUND', `There is no creative ${creativeId}.`, {
          field: `${field}.creative_id`,
        });
      if (assignment.placement_ids)
        throw unsupported(
          `${field}.placement_ids`,
          'cannot be honoured: a creative runs on the whole package',
        );
      assertFits(creative, pkg, field);
      const edit = { packageId, field, assignments: { list: [{ creativeId, weight }], keepOthers: true } };
      const change = changeOf(buyer, buy, [edit]);
      assertReachable(agent, buy);
      enforceRules(agent, change, buy, applyEdit(buy, change.edit, 'buyer', change.at));
      edits.set(buy, [...(edits.get(buy) ?? []), edit]);
    } catch (error) {
      if (!(error instanceof AdcpError)) throw error;
      errors.push({ creativeId, packageId, error: error.wire });
    }
  }
  return {
    changes: [...edits].map(([buy, packages]) => ({ buy, change: changeOf(buyer, buy, packages) })),
    errors,
  };
}

export async function queueAssignments(
  agent: Agent,
  tx: Transaction,
  changes: AssignmentChange[],
): Promise<{ taskId: string; packageIds: string[] }[]> {
  // Each change locks its buy's lane. Two syncs that named the same buys in another order would deadlock.
  if (changes[0]) await lockCreativeUse(tx, changes[0].buy, 'library');
  const queued = [];
  for (const { buy, change } of changes) {
    queued.push({
      taskId: await queueChange(agent, tx, buy, change),
      packageIds: [...new Set(change.edit.packages?.map(({ packageId }) => packageId))],
    });
  }
  return queued;
}
