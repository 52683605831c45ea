import type { Agent } from '../../agent.ts';
import type { Principal } from '../../model/audit.ts';
import { newId, publicId } from '../../model/ids.ts';
import { insertApproval } from '../../store/approvals.ts';
import type { NewApproval } from '../../store/approvals.ts';
import type { Transaction } from '../../store/database.ts';

export function auditDetailsOf(
  approvalId: string,
  { kind, title, subjectId, advertiserId, sandbox }: NewApproval,
): Record<string, unknown> {
  return {
    approvalId,
    kind,
    title,
    subjectId,
    advertiserId,
    sandbox,
    mediaBuyId: kind === 'creative' ? undefined : publicId(subjectId),
  };
}

export async function requestApproval(
  agent: Agent,
  tx: Transaction,
  principal: Principal,
  approval: NewApproval,
): Promise<void> {
  const approvalId = newId('apr');
  await insertApproval(tx, approvalId, approval);
  await agent.audit.record(tx, {
    operation: 'approval.requested',
    principal,
    details: { ...auditDetailsOf(approvalId, approval), budget: approval.details.budget },
  });
}
