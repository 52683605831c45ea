import type { Agent } from '../../agent.ts';
import { RetryLater } from '../../jobs/job.ts';
import type { Job } from '../../jobs/job.ts';
import { isAdapterError } from '../../model/ad-server/errors.ts';
import { followClock } from '../../model/buy-status.ts';
import { selectStoredBuy } from '../../store/media-buys.ts';
import { adServerOf, assertReachable, toAdBuy } from '../buys/ad-buy.ts';
import type { Change } from '../buys/change.ts';
import { applyEdit } from '../buys/edit.ts';
import { enforceRules, reasonForReview } from '../rules/index.ts';
import { askForApproval } from './ask-person.ts';
import { conclude } from './attempt.ts';
import type { Attempt } from './attempt.ts';
import { book } from './book.ts';
import { giveUp, undo, verdictOn } from './give-up.ts';
import { settleRetry } from './retried.ts';

async function proceed(attempt: Attempt): Promise<void> {
  if (await settleRetry(attempt)) return;
  const { agent, job, change, was } = attempt;
  const planned = applyEdit(was, change.edit, change.by, change.at);
  assertReachable(agent, was);
  attempt.attempted = job.attempt > 1 ? toAdBuy(agent, planned) : change.attempted;
  // Once a person has entered it on the ad server, it is too late to refuse.
  if (change.handedBack) return book(attempt, planned);
  enforceRules(agent, change, was, planned);
  const reason = reasonForReview(agent, change, was, planned);
  return reason
    ? conclude(attempt, (tx) => askForApproval(attempt, tx, planned, reason))
    : book(attempt, planned);
}

async function proceedOrGiveUp(attempt: Attempt): Promise<void> {
  try {
    await proceed(attempt);
  } catch (error) {
    const verdict = await verdictOn(error, attempt);
    if (!verdict) throw error;
    await giveUp(attempt, verdict);
  }
}

/** The one booking path: plan, judge, call the ad server, and only then store. Any replica can take it up at any point. */
export async function carryOut(agent: Agent, job: Job<Change>): Promise<void> {
  const change = job.payload;
  const stored = change.blank ?? (await selectStoredBuy(agent.db, change.buyId));
  if (!stored) throw new Error(`Media buy ${change.buyId} has vanished.`);
  const { buy: was, history: clockSteps } = change.blank
    ? { buy: stored, history: [] }
    : followClock(stored, change.at);
  const adServer = await adServerOf(agent, was, {
    signal: job.signal,
    handedBack: change.handedBack,
    advertiser: change.advertiser,
  });
  const attempt = { agent, job, adServer, change, stored, was, clockSteps };
  try {
    await (change.undo ? undo(attempt, change.undo) : proceedOrGiveUp(attempt));
  } catch (error) {
    const seconds = isAdapterError(error) ? error.options.retryAfterSeconds : undefined;
    throw seconds === undefined ? error : new RetryLater(seconds * 1000, error);
  }
}
