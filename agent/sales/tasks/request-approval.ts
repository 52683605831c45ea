import type { Agent } from '../../agent.ts';
import type { Principal } from '../../audit/entry.ts';
import { newId } from '../../ids.ts';
import { insertApproval } from '../../store/approvals.ts';
import type { NewApproval } from '../../store/approvals.ts';
import type { Transaction } from '../../store/database.ts';

export async function requestApproval(
  agent: Agent,
  tx: Transaction,
  principal: Principal,
  approval: NewApproval,
): Promise<void> {
  const approvalId = newId('apr');
  const { kind, title, subjectId, advertiserId, sandbox } = approval;
  await insertApproval(tx, approvalId, approval);
  await agent.audit.record(tx, {
    operation: 'approval.requested',
    principal,
    details: { approvalId, kind, title, subjectId, advertiserId, sandbox },
  });
}
