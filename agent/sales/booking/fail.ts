import { totalBudget } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import type { WireError } from '../../model/errors.ts';
import { publicId } from '../../model/ids.ts';
import { subtract, toNumber } from '../../model/money.ts';
import { afterCommit } from '../../store/database.ts';
import type { Transaction } from '../../store/database.ts';
import { takeWaitingCreatives } from '../../store/waiting-creatives.ts';
import { isHousekeeping } from '../buys/change.ts';
import { releaseProposal } from '../catalogue/proposals/commitment.ts';
import { moveTask } from '../tasks/lifecycle.ts';
import type { Attempt } from './attempt.ts';

export type Subject = Pick<Attempt, 'agent' | 'change' | 'was'>;

export function count(
  { agent, change, was }: Subject,
  tx: Transaction,
  outcome: string,
  booked?: MediaBuy,
): void {
  if (was.sandbox || isHousekeeping(change)) return;
  afterCommit(tx, () => {
    agent.metrics.bookings.inc({ operation: change.blank ? 'create' : 'update', outcome });
    const raise = booked ? toNumber(subtract(totalBudget(booked), totalBudget(was))) : 0;
    if (raise > 0) agent.metrics.bookedValue.inc({ currency: was.currency }, raise);
  });
}

/** The ad server holds nothing of the change: tell the buyer why. */
export async function fail(
  { agent, change, was }: Subject,
  tx: Transaction,
  error: WireError,
  status: 'failed' | 'rejected' | 'canceled' = 'failed',
): Promise<void> {
  if (change.blank?.terms.proposal_id) await releaseProposal(tx, change.buyId);
  if (change.bringsCreatives) await takeWaitingCreatives(tx, change.taskId);
  await moveTask(agent, tx, change.taskId, { status, error });
  const details = {
    mediaBuyId: publicId(was.id),
    advertiserId: was.advertiserId,
    sandbox: was.sandbox,
    taskId: change.taskId,
    summary: error.message,
  };
  await agent.audit.record(tx, {
    operation: 'media_buy.failed',
    principal: change.principal,
    error: error.code,
    details,
  });
  count({ agent, change, was }, tx, status === 'canceled' ? 'rejected' : status);
}
