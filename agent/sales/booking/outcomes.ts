import { followClock, statusAfterChange } from '../../model/buy-status.ts';
import { totalBudget } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import { formatMoney } from '../../model/money.ts';
import type { Transaction } from '../../store/database.ts';
import { isHousekeeping } from '../buys/change.ts';
import type { Change } from '../buys/change.ts';
import { differences, summarise } from '../buys/difference.ts';
import type { Difference } from '../buys/difference.ts';
import { goalOf } from '../buys/goal.ts';
import { createAnswer, updateAnswer } from '../buys/views/answers.ts';
import { completeTask, moveTask } from '../tasks/lifecycle.ts';
import type { Attempt } from './attempt.ts';
import { count } from './fail.ts';
import type { Subject } from './fail.ts';
import { recordBuy } from './record.ts';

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

function shortfallOf({ edit }: Change, pkg: Package): string[] {
  const goal = goalOf(pkg) ?? Infinity;
  return !pkg.cancellation && !edit.cancel && goal < Math.floor(pkg.impressions ?? 0)
    ? [
        `The budget of package ${pkg.id} pays for ${goal} impressions, not ${pkg.impressions}, and it stops there.`,
      ]
    : [];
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
    unasked: change.by === 'seller' && !isHousekeeping(change),
  });
  const affected = buy.packages.filter(
    ({ id }) =>
      change.blank !== undefined ||
      found.some(({ packageId }) => packageId === id) ||
      change.edit.packages?.some(({ packageId }) => packageId === id),
  );
  const answer = change.blank
    ? createAnswer(buy, change.version)
    : updateAnswer(buy, affected, change.version);
  const message =
    [
      ...(change.notes ?? []),
      ...affected.flatMap((pkg) => shortfallOf(change, pkg)),
      ...(buy.dryRun
        ? ["The seller's adapter was in dry run when this was booked: nothing was sent to the ad server."]
        : []),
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
