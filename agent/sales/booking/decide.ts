import type { Agent } from '../../agent.ts';
import type { AdBuy, AdServerIds } from '../../model/ad-server/records.ts';
import type { Approval, Decision } from '../../model/approval.ts';
import { AdcpError } from '../../model/errors.ts';
import { closeApproval, selectApproval } from '../../store/approvals.ts';
import { transaction } from '../../store/database.ts';
import type { Transaction } from '../../store/database.ts';
import { lockCreativeUse, selectStoredBuy } from '../../store/media-buys.ts';
import { CHANGE_JOB, laneOf } from '../buys/change.ts';
import type { Change } from '../buys/change.ts';
import { moveTask } from '../tasks/lifecycle.ts';
import { auditDetailsOf } from '../tasks/request-approval.ts';
import { decideCreative } from '../trafficking/status.ts';
import { fail } from './outcomes.ts';

const declined = (reason: string): AdcpError =>
  new AdcpError('POLICY_VIOLATION', `The seller declined: ${reason}`);

/** An approved change takes the same path as an automatic one, and is judged again against the buy as it is by then. */
async function decideChange(
  agent: Agent,
  tx: Transaction,
  approval: Approval,
  decision: Decision,
): Promise<void> {
  const change = approval.payload as Change;
  const proceed = async (outcome: Partial<Change>): Promise<void> => {
    await moveTask(agent, tx, change.taskId, { status: 'working' });
    await agent.jobs.enqueue(tx, CHANGE_JOB, { ...change, ...outcome }, { lane: laneOf(change.buyId) });
  };
  if (decision.approve) return proceed({ at: new Date().toISOString() });
  const error = declined(decision.reason).wire;
  if (change.attempted) return proceed({ undo: { error, attempted: change.attempted } });
  const was = change.blank ?? (await selectStoredBuy(tx, change.buyId));
  if (was) await fail({ agent, change, was }, tx, error, 'rejected');
}

function idsFrom({ details, payload }: Approval, given: AdServerIds | undefined): AdServerIds | undefined {
  if (!details.needsIds) return undefined;
  const { known } = payload as { known: AdServerIds };
  const orderId = given?.orderId || known.orderId;
  const missing = [
    ...(orderId ? [] : ['the order']),
    ...(details.packageIds as string[]).filter((id) => !given?.packages[id]),
  ];
  if (missing.length > 0)
    throw new AdcpError('INVALID_REQUEST', `Give the ad server's id for ${missing.join(', ')}.`, {
      field: 'ids',
    });
  return { ...known, orderId, packages: { ...known.packages, ...given?.packages } };
}

async function decideHandOff(
  agent: Agent,
  tx: Transaction,
  approval: Approval,
  decision: Decision,
): Promise<void> {
  const { jobId, attempted } = approval.payload as {
    jobId: string;
    attempted: AdBuy;
  };
  const outcome: Partial<Change> = decision.approve
    ? { handedBack: { ids: idsFrom(approval, decision.ids) } }
    : { undo: { error: declined(decision.reason).wire, attempted } };
  if (approval.taskId) await moveTask(agent, tx, approval.taskId, { status: 'working' });
  await agent.jobs.resume(tx, jobId, outcome);
}

const DECIDERS = {
  mediaBuy: decideChange,
  change: decideChange,
  handOff: decideHandOff,
  creative: decideCreative,
};

/** Records a person's decision and acts on it, at once or not at all. Of two who decide together, the second gets CONFLICT. */
export function decideApproval(agent: Agent, id: string, decision: Decision): Promise<Approval> {
  return transaction(agent.db, async (tx) => {
    const [status, reason] = decision.approve
      ? (['approved', undefined] as const)
      : (['rejected', decision.reason] as const);
    const asked = await selectApproval(tx, id);
    if (!asked) throw new AdcpError('REFERENCE_NOT_FOUND', `There is no approval ${id}.`);
    // A sync takes this lock and then the approval's row. The same order here avoids a deadlock.
    if (asked.kind === 'creative') await lockCreativeUse(tx, asked, 'library');
    const approval = await closeApproval(tx, id, { status, reason, by: decision.by.name });
    if (!approval) {
      const { status: outcome, decidedBy } = (await selectApproval(tx, id)) ?? asked;
      throw new AdcpError('CONFLICT', `This was already ${outcome}${decidedBy ? ` by ${decidedBy}` : ''}.`);
    }
    await DECIDERS[approval.kind](agent, tx, approval, decision);
    await agent.audit.record(tx, {
      operation: `approval.${status}`,
      principal: decision.by,
      details: { ...auditDetailsOf(id, approval), reason },
    });
    return approval;
  });
}
