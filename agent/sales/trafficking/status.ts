import type { Agent } from '../../agent.ts';
import type { Approval, Decision } from '../../model/approval.ts';
import type { Principal } from '../../model/audit.ts';
import type { Creative, CreativeOwner, CreativeStatus } from '../../model/creative.ts';
import { AdcpError } from '../../model/errors.ts';
import { findCreatives, upsertCreatives } from '../../store/creatives.ts';
import type { Transaction } from '../../store/database.ts';
import { lockCreativeUse } from '../../store/media-buys.ts';
import { notifyAccount } from '../accounts/notifications.ts';
import { refreshBuysOf } from '../buys/refresh.ts';
import { askForReview, withdrawReview } from '../creatives/review-request.ts';
import { HELD_AFTER_REFUSAL, versionOf } from '../creatives/revision.ts';

/** AdCP's lifecycle. Each move has the reason that buyers are given, or none when it is the buyer's own to make. */
const MOVES: Record<CreativeStatus, Partial<Record<CreativeStatus, string | null>>> = {
  processing: { pending_review: 'review_passed', rejected: 'processing_failure' },
  pending_review: { approved: 'review_passed', rejected: 'review_failure' },
  approved: {
    pending_review: 'seller_rereview',
    suspended: 'policy_revocation',
    rejected: 'policy_revocation',
    archived: 'seller_archive',
  },
  suspended: { approved: 'review_passed', rejected: 'policy_revocation' },
  rejected: { processing: null },
  archived: { approved: null, pending_review: null },
};

export const canMove = (from: CreativeStatus, to: CreativeStatus): boolean => to in MOVES[from];

export interface Move {
  to: CreativeStatus;
  by: Principal;
  reason?: string;
  reasonCode?: string;
}

/** Locks the library, so that the creative stays as it is until the transaction ends. */
export async function holdCreative(
  tx: Transaction,
  owner: CreativeOwner,
  id: string,
): Promise<Creative | undefined> {
  await lockCreativeUse(tx, owner, 'library');
  return (await findCreatives(tx, owner, [id])).get(id);
}

/** Changes a held creative's status, and tells its buyer and its buys. Returns the tasks that change those buys. */
export async function moveCreative(
  agent: Agent,
  tx: Transaction,
  creative: Creative,
  { to, by, reason, reasonCode }: Move,
): Promise<string[]> {
  const { id: creativeId, advertiserId, sandbox, accountId, status: from } = creative;
  if (!canMove(from, to))
    throw new AdcpError('INVALID_STATE', `Creative ${creativeId} is ${from}, and cannot become ${to}.`);
  const statusSince = new Date().toISOString();
  const rejectionReason = to === 'rejected' || to === 'suspended' ? reason : undefined;
  const moved = { ...creative, status: to, statusSince, rejectionReason };
  await upsertCreatives(tx, [moved]);
  if (from === 'pending_review') await withdrawReview(tx, moved);
  if (to === 'pending_review') await askForReview(agent, tx, by, moved);
  await agent.audit.record(tx, {
    operation: `creative.${to}`,
    principal: by,
    details: {
      creativeId,
      advertiserId,
      sandbox,
      name: creative.asset.name,
      from,
      reason,
      summary: `${creative.asset.name} is ${to}`,
    },
  });
  const usualReason = MOVES[from][to];
  if (usualReason && accountId)
    await notifyAccount(agent, tx, { advertiserId, accountId }, 'creative.status_changed', {
      creative_id: creativeId,
      transition: { from, to, observed_at: statusSince },
      reason_code: reasonCode ?? usualReason,
      reason_detail: reason,
      initiator: from === 'processing' ? 'system' : 'seller',
    });
  return refreshBuysOf(agent, tx, creative, [creativeId]);
}

/** A person's verdict. After a refusal, no later version is approved without a person. */
export async function judgeCreative(
  agent: Agent,
  tx: Transaction,
  owner: CreativeOwner,
  id: string,
  move: Move & { to: 'approved' | 'rejected' | 'suspended'; version?: string },
): Promise<string[]> {
  const creative = await holdCreative(tx, owner, id);
  if (!creative) throw new AdcpError('CREATIVE_NOT_FOUND', `There is no creative ${id}.`);
  if (move.version !== undefined && move.version !== versionOf(creative))
    throw new AdcpError('CONFLICT', `Creative ${id} has been changed since you saw it. Look at it again.`);
  const heldFor = move.to === 'approved' ? undefined : HELD_AFTER_REFUSAL;
  return moveCreative(agent, tx, { ...creative, heldFor }, move);
}

/** Acts on a person's decision about a creative, in the transaction that records it. */
export async function decideCreative(
  agent: Agent,
  tx: Transaction,
  approval: Approval,
  decision: Decision,
): Promise<void> {
  const { by } = decision;
  await judgeCreative(
    agent,
    tx,
    approval,
    approval.subjectId,
    decision.approve ? { by, to: 'approved' } : { by, to: 'rejected', reason: decision.reason },
  );
}
