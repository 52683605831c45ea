import type { Agent } from '../../agent.ts';
import { RetryLater } from '../../jobs/job.ts';
import type { Job } from '../../jobs/job.ts';
import { isAdapterError } from '../../model/ad-server/errors.ts';
import { followClock } from '../../model/buy-status.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { selectStoredBuy } from '../../store/media-buys.ts';
import { assertAvailable } from '../avails/take.ts';
import { adServerOf, assertReachable, toAdBuy } from '../buys/ad-buy.ts';
import type { Change } from '../buys/change.ts';
import { applyEdit } from '../buys/edit.ts';
import { givingWayToStops } from '../buys/overtake.ts';
import { isReported } from '../delivery/read.ts';
import { enforceRules } from '../rules/index.ts';
import { assertMayBuy } from '../rules/may-buy.ts';
import { buysMore, reasonForReview } from '../rules/review.ts';
import { assertCoversSpend } from '../rules/spend.ts';
import { askForApproval } from './ask-person.ts';
import { conclude } from './attempt.ts';
import type { Attempt } from './attempt.ts';
import { book } from './book.ts';
import { attemptsOf } from './drift.ts';
import { NO_FIGURES, standingFor, withGoals } from './figures.ts';
import { giveUp, takeBack, undo, verdictOn } from './give-up.ts';
import { merge } from './merge.ts';
import { settleRetry } from './retried.ts';
import { replacedError } from './withdraw.ts';

const MOST_REPLANS = 2;

const planOf = ({ was, change }: Attempt): MediaBuy => applyEdit(was, change.edit, change.by, change.at);

async function proceed(attempt: Attempt): Promise<void> {
  const { agent, job, change } = attempt;
  attempt.attempted = change.attempted;
  // Before the next line, or a failure to look would abandon an order that an earlier request made.
  if (await settleRetry(attempt)) return;
  if (job.attempt > 1 && !change.journaled) attempt.attempted = toAdBuy(agent, planOf(attempt));
  assertReachable(agent, attempt.was);
  await merge(attempt);
  return judgeAndBook(attempt);
}

async function judgeAndBook(attempt: Attempt, replans = 0): Promise<void> {
  const { agent, job, change, stored, was } = attempt;
  const edited = planOf(attempt);
  // Once a person has entered it on the ad server, it is too late to refuse.
  if (change.handedBack) return book(attempt, edited);
  if (change.replaced) throw replacedError();
  enforceRules(agent, change, was, edited);
  const justJudged = change.blank && job.attempt === 1 && change.at === change.askedAt;
  if (change.by === 'buyer' && !justJudged && buysMore(change, was, edited)) await assertMayBuy(agent, was);
  const standing = await standingFor(attempt, edited);
  // A report can take minutes, and what staff did meanwhile must not be undone.
  if (standing !== NO_FIGURES && isReported(agent, was)) await merge(attempt);
  if (attempt.stored !== stored) {
    if (replans === MOST_REPLANS) throw new Error('The media buy keeps changing on the ad server.');
    return judgeAndBook(attempt, replans + 1);
  }
  assertCoversSpend(change, was, edited, standing);
  const planned = withGoals(attempt, edited, standing);
  await assertAvailable(agent, change, was, planned);
  const reason = await reasonForReview(agent, change, was, planned, standing);
  if (!reason) return book(attempt, planned);
  if (attempt.attempted && !change.blank) {
    await takeBack(attempt, attempt.attempted);
    attempt.attempted = undefined;
  }
  return conclude(attempt, (tx) => askForApproval(attempt, tx, planned, reason));
}

async function proceedOrGiveUp(attempt: Attempt): Promise<void> {
  try {
    await proceed(attempt);
  } catch (error) {
    const verdict = !attempt.signal.aborted && (await verdictOn(error, attempt));
    if (!verdict) throw error;
    await giveUp(attempt, verdict);
  }
}

async function tryOnce(agent: Agent, job: Job<Change>, signal: AbortSignal, others: Change[]): Promise<void> {
  const change = job.payload;
  const stored = change.blank ?? (await selectStoredBuy(agent.db, change.buyId));
  if (!stored) throw new Error(`Media buy ${change.buyId} has vanished.`);
  const { buy: was, history: clockSteps } = change.blank
    ? { buy: stored, history: [] }
    : followClock(stored, change.at);
  const adServer = await adServerOf(agent, was, {
    signal,
    handedBack: change.handedBack,
    advertiser: change.advertiser,
  });
  const attempt = {
    agent,
    job,
    signal,
    adServer,
    change,
    stored,
    was,
    clockSteps,
    overtaken: attemptsOf(others),
    outOfTurn: others.some(({ askedAt }) => askedAt < change.askedAt),
  };
  try {
    if (!change.undo) return await proceedOrGiveUp(attempt);
    await merge(attempt);
    await undo(attempt, change.undo);
  } catch (error) {
    const seconds = isAdapterError(error) ? error.options.retryAfterSeconds : undefined;
    throw seconds === undefined ? error : new RetryLater(seconds * 1000, error);
  }
}

/** The one booking path: read, plan, judge, call the ad server, and only then store. Any replica can take it up at any point. */
export function carryOut(agent: Agent, job: Job<Change>): Promise<void> {
  if (job.payload.blank) return tryOnce(agent, job, job.signal, []);
  return givingWayToStops(agent, job, job.payload, (signal, others) => tryOnce(agent, job, signal, others));
}
