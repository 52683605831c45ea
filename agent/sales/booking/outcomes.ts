import { followClock, statusAfterChange } from '../../model/buy-status.ts';
import { totalBudget } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import type { WireError } from '../../model/errors.ts';
import { publicId } from '../../model/ids.ts';
import { formatMoney, subtract, toNumber } from '../../model/money.ts';
import { afterCommit } from '../../store/database.ts';
import type { Transaction } from '../../store/database.ts';
import { differences, summarise } from '../buys/difference.ts';
import type { Difference } from '../buys/difference.ts';
import { createAnswer, updateAnswer } from '../buys/views/answers.ts';
import { releaseProposal } from '../catalogue/proposals/commitment.ts';
import { completeTask, moveTask } from '../tasks/lifecycle.ts';
import type { Attempt } from './attempt.ts';
import { recordBuy } from './record.ts';

export type Subject = Pick<Attempt, 'agent' | 'change' | 'was'>;

const HISTORY_ACTIONS: Record<string, string> = {
  pause: 'paused',
  resume: 'resumed',
  cancel: 'canceled',
  increase_budget: 'updated_budget',
  decrease_budget: 'updated_budget',
  reallocate_budget: 'updated_budget',
  extend_flight: 'updated_dates',
  shorten_flight: 'updated_dates',
  update_flight_dates: 'updated_dates',
  remove_packages: 'package_canceled',
};

function historyAction(buy: MediaBuy, [first]: Difference[]): string {
  if (buy.status === 'rejected') return 'rejected';
  const action = HISTORY_ACTIONS[first?.action ?? ''] ?? 'updated_packages';
  return first?.packageId && (action === 'paused' || action === 'resumed') ? `package_${action}` : action;
}

export function describe({ change, was }: Subject, is: MediaBuy): string {
  if (!change.blank) return summarise(differences(was, is));
  return summarise([
    {
      text: `${formatMoney(totalBudget(is))} for ${is.brand.domain} on ${is.packages.map(({ product }) => product.offer.name).join(', ')}`,
    },
  ]);
}

function count({ agent, change, was }: Subject, tx: Transaction, outcome: string, booked?: MediaBuy): void {
  if (was.sandbox || change.refreshCreatives) return;
  afterCommit(tx, () => {
    agent.metrics.bookings.inc({ operation: change.blank ? 'create' : 'update', outcome });
    const raise = booked ? toNumber(subtract(totalBudget(booked), totalBudget(was))) : 0;
    if (raise > 0) agent.metrics.bookedValue.inc({ currency: was.currency }, raise);
  });
}

/** The ad server has the change: store it, and give the task its result. */
export async function succeed(
  attempt: Attempt,
  tx: Transaction,
  next: MediaBuy,
  leftOut: string[],
): Promise<MediaBuy> {
  const { agent, change, stored, was } = attempt;
  const now = new Date().toISOString();
  const found = change.blank ? [] : differences(was, next);
  const status = statusAfterChange(next, now);
  // While the ad server was slow, readers may have seen the clock move the buy on.
  const latestRevision = change.blank ? 0 : followClock(stored, now).buy.revision;
  const changed = change.blank !== undefined || found.length > 0 || status !== was.status;
  const buy = changed
    ? {
        ...next,
        status,
        revision: latestRevision + 1,
        updatedAt: now,
        createdAt: change.blank ? now : next.createdAt,
      }
    : next;
  const entry = {
    revision: buy.revision,
    at: now,
    actor: change.principal.id,
    action: change.blank ? 'created' : historyAction(buy, found),
    summary: describe(attempt, next),
  };
  const operation = change.blank
    ? 'created'
    : buy.status === 'canceled'
      ? 'canceled'
      : changed
        ? 'updated'
        : 'unchanged';
  await recordBuy(agent, tx, {
    stored,
    buy,
    history: changed ? [...attempt.clockSteps, entry] : attempt.clockSteps,
    operation: `media_buy.${operation}`,
    principal: change.principal,
    unasked: change.by === 'seller' && !change.refreshCreatives,
  });
  const affected = buy.packages.filter(
    ({ id }) =>
      found.some(({ packageId }) => packageId === id) ||
      change.edit.packages?.some(({ packageId }) => packageId === id),
  );
  const answer = change.blank
    ? createAnswer(buy, change.version)
    : updateAnswer(buy, affected, change.version);
  const message =
    [
      ...(change.notes ?? []),
      ...(buy.dryRun ? ["The seller's adapter is in dry run: nothing was sent to the ad server."] : []),
    ].join(' ') || undefined;
  const error =
    leftOut.length > 0
      ? new AdcpError('CREATIVE_REJECTED', `Not serving: ${leftOut.join(' ')}`).wire
      : undefined;
  if (error && change.refreshCreatives) await moveTask(agent, tx, change.taskId, { status: 'failed', error });
  else await completeTask(agent, tx, change.taskId, { ...answer, message }, attempt.announced);
  count(attempt, tx, 'booked', buy);
  return buy;
}

/** The ad server holds nothing of the change: tell the buyer why. */
export async function fail(
  { agent, change, was }: Subject,
  tx: Transaction,
  error: WireError,
  status: 'failed' | 'rejected' = 'failed',
): Promise<void> {
  if (change.blank?.terms.proposal_id) await releaseProposal(tx, change.buyId);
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
  count({ agent, change, was }, tx, status);
}
