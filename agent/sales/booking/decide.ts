import type { Agent } from '../../agent.ts';
import type { AdBuy, AdServerIds } from '../../model/ad-server/records.ts';
import type { Approval, Decision } from '../../model/approval.ts';
import { AdcpError } from '../../model/errors.ts';
import { closeApproval, selectApproval } from '../../store/approvals.ts';
import { transaction } from '../../store/database.ts';
import type { Transaction } from '../../store/database.ts';
import { selectLane } from '../../store/jobs.ts';
import { lockCreativeUse, selectStoredBuy } from '../../store/media-buys.ts';
import { CHANGE_JOB, isStop, laneOf } from '../buys/change.ts';
import type { Change } from '../buys/change.ts';
import { changeIn, overtake } from '../buys/overtake.ts';
import { moveTask } from '../tasks/lifecycle.ts';
import { auditDetailsOf } from '../tasks/request-approval.ts';
import { decideCreative } from '../trafficking/status.ts';
import { turnDown } from './withdraw.ts';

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
  if (decision.approve) {
    await moveTask(agent, tx, change.taskId, { status: 'working' });
    return agent.jobs.enqueue(
      tx,
      CHANGE_JOB,
      { ...change, at: new Date().toISOString() },
      { lane: laneOf(change.buyId) },
    );
  }
  const was = change.blank ?? (await selectStoredBuy(tx, change.buyId));
  if (was) await turnDown(agent, tx, { change, was }, declined(decision.reason).wire, 'rejected');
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
  const { attempted } = approval.payload as { attempted: AdBuy };
  // By its task, because a job that overtakes gets a new id.
  const job = (await selectLane(tx, laneOf(approval.subjectId))).find(
    (one) => changeIn(one)?.taskId === approval.taskId,
  );
  if (!job) throw new Error(`The job of hand-off ${approval.id} has vanished.`);
  const outcome: Partial<Change> = decision.approve
    ? { handedBack: { ids: idsFrom(approval, decision.ids) } }
    : { undo: { error: declined(decision.reason).wire, attempted } };
  if (approval.taskId) await moveTask(agent, tx, approval.taskId, { status: 'working' });
  await agent.jobs.resume(tx, job.id, outcome);
  // A later stop may be ahead of it, waiting for a person too.
  if (isStop(job.payload as Change))
    await overtake(agent, tx, { ...approval, id: approval.subjectId }, approval.taskId ?? '');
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
    // Likewise a stop, which takes the lane's jobs and then withdraws a hand-off.
    if (asked.kind === 'handOff') await selectLane(tx, laneOf(asked.subjectId), 'hold');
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
