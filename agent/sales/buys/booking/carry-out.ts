import { isAdapterError } from '../../../adapters/errors.ts';
import type { AdBuy, BookedBuy } from '../../../adapters/model.ts';
import type { Agent } from '../../../agent.ts';
import { SYSTEM } from '../../../audit/entry.ts';
import { AdcpError, isErrorCode } from '../../../errors.ts';
import type { WireError } from '../../../errors.ts';
import { RetryLater } from '../../../jobs/job.ts';
import type { Job } from '../../../jobs/job.ts';
import { transaction } from '../../../store/database.ts';
import type { Transaction } from '../../../store/database.ts';
import { lockCreativeUse, selectStoredBuy } from '../../../store/media-buys.ts';
import type { Creative } from '../../creatives/creative.ts';
import { findCreatives } from '../../creatives/index.ts';
import { adServerOf, assertReachable, toAdBuy } from '../ad-buy.ts';
import type { AdServerOfBuy } from '../ad-buy.ts';
import { queueRefresh } from '../creatives.ts';
import { same } from '../difference.ts';
import { queueDriftCheck } from '../drift.ts';
import { applyEdit } from '../edit.ts';
import { assignedCreativeIds } from '../media-buy.ts';
import type { MediaBuy } from '../media-buy.ts';
import { enforceRules, reasonForReview } from '../rules/index.ts';
import { followClock } from '../status.ts';
import type { Change } from './change.ts';
import { askForApproval, askForHandOff, fail, succeed } from './outcomes.ts';
import type { Plan } from './outcomes.ts';
import { concernsCreatives, namedCreativeIds, placeCreatives } from './place-creatives.ts';
import { needsPush, push, takeBack } from './push.ts';

/** About an hour, with the default backoff. */
const MOST_ATTEMPTS = 20;

interface Attempt extends Plan {
  agent: Agent;
  job: Job<Change>;
  adServer: AdServerOfBuy;
}

/** Whatever stops an ad from serving is never given up on. */
const mustArrive = ({ edit, refreshCreatives }: Change): boolean =>
  Boolean(edit.cancel ?? edit.reject ?? edit.paused ?? refreshCreatives);

/** What the buyer is told, or nothing when trying again may help. */
function verdictOn(error: unknown, { job, change }: Attempt): WireError | undefined {
  if (error instanceof AdcpError && error.wire.recovery !== 'transient') return error.wire;
  if (isAdapterError(error) && error.kind === 'permanent') {
    const { code = '', field } = error.options;
    return new AdcpError(isErrorCode(code) ? code : 'INVALID_REQUEST', error.message, { field }).wire;
  }
  if (job.attempt < MOST_ATTEMPTS || (mustArrive(change) && !change.blank)) return undefined;
  return new AdcpError('SERVICE_UNAVAILABLE', 'The ad server could not be reached. Nothing was changed.')
    .wire;
}

/** Commits an outcome together with the end of the job, so that a replica which lost its lease writes nothing. */
function conclude({ agent, job }: Attempt, write: (tx: Transaction) => Promise<unknown>): Promise<void> {
  return transaction(agent.db, async (tx) => {
    await job.finish(tx);
    await write(tx);
  });
}

const heldOf = ({ agent, change, was }: Attempt): BookedBuy | undefined =>
  change.blank ? undefined : toAdBuy(agent, was);

async function undo(attempt: Attempt, error: WireError, attempted: AdBuy): Promise<void> {
  const { agent, change, was } = attempt;
  const refused = await takeBack(attempt.adServer, heldOf(attempt), attempted);
  if (refused)
    agent.log.error(
      { err: refused, mediaBuyId: was.id },
      'The ad server refused to take back a failed change. Check the order there.',
    );
  await conclude(attempt, async (tx) => {
    await fail(agent, tx, change, was, error);
    if (!refused) return;
    await agent.audit.record(tx, {
      operation: 'media_buy.undo_failed',
      principal: SYSTEM,
      error: refused.message,
      details: { mediaBuyId: was.id },
    });
    if (!change.blank) await queueDriftCheck(agent, tx, was.id);
  });
}

/** A creative may have changed while the ad server was being called, before this buy could be found by it. */
async function catchUpWithLibrary(
  agent: Agent,
  tx: Transaction,
  buy: MediaBuy,
  used: Map<string, Creative>,
): Promise<void> {
  const ids = assignedCreativeIds(buy);
  if (ids.length === 0) return;
  await lockCreativeUse(tx, buy, 'buy');
  const current = await findCreatives(tx, buy, ids);
  if (ids.some((id) => !same(used.get(id), current.get(id)))) await queueRefresh(agent, tx, buy);
}

async function book(attempt: Attempt, planned: MediaBuy): Promise<void> {
  const { agent, job, change, adServer } = attempt;
  const library = concernsCreatives(change)
    ? await findCreatives(agent.db, planned, assignedCreativeIds(planned))
    : undefined;
  const { buy: next, refusals } = library
    ? await placeCreatives(agent, adServer, planned, library, namedCreativeIds(change))
    : { buy: planned, refusals: [] };
  const [held, wanted] = [heldOf(attempt), toAdBuy(agent, next)];
  let ids = next.adServer;
  if (needsPush(held, wanted, job.attempt)) {
    const answer = await push(adServer, held, wanted).catch((error: unknown) => {
      throw new PushFailed(wanted, error);
    });
    if ('handOff' in answer) {
      return transaction(agent.db, async (tx) => {
        await job.park(tx);
        await askForHandOff(agent, tx, attempt, next, job.id, answer);
      });
    }
    ids = answer;
  }
  await conclude(attempt, async (tx) => {
    const buy = await succeed(agent, tx, attempt, { ...next, adServer: ids }, refusals);
    if (!library) return;
    // What a person entered is the library as it was at the hand-off, which may be long ago.
    if (change.handedBack && !change.refreshCreatives) await queueRefresh(agent, tx, buy);
    else await catchUpWithLibrary(agent, tx, buy, library);
  });
}

class PushFailed extends Error {
  readonly attempted: AdBuy;

  constructor(attempted: AdBuy, cause: unknown) {
    super('The ad server did not take the change.', { cause });
    this.attempted = attempted;
  }
}

async function proceed(attempt: Attempt): Promise<void> {
  const { agent, job, change, was } = attempt;
  let planned: MediaBuy | undefined;
  try {
    planned = applyEdit(was, change.edit, change.by, change.at);
    assertReachable(agent, was);
    // Once a person has entered it on the ad server, it is too late to refuse.
    if (!change.handedBack) enforceRules(agent, change, was, planned);
    const [next, reason] = [
      planned,
      change.handedBack ? undefined : reasonForReview(agent, change, was, planned),
    ];
    await (reason
      ? conclude(attempt, (tx) => askForApproval(agent, tx, attempt, next, reason))
      : book(attempt, next));
  } catch (thrown) {
    const error = thrown instanceof PushFailed ? thrown.cause : thrown;
    const verdict = planned || !(error instanceof AdcpError) ? verdictOn(error, attempt) : error.wire;
    if (!verdict) throw error;
    const attempted =
      thrown instanceof PushFailed
        ? thrown.attempted
        : planned && job.attempt > 1
          ? attemptedEarlier(agent, planned)
          : undefined;
    if (!attempted) return conclude(attempt, (tx) => fail(agent, tx, change, was, verdict));
    // Saved first: after a crash, the next attempt must go on undoing, and not book on a half-abandoned order.
    await job.save(agent.db, { ...change, undo: { error: verdict, attempted } });
    await undo(attempt, verdict, attempted);
  }
}

/** Nothing, when the adapter as it is now set up could not have been given this buy. */
function attemptedEarlier(agent: Agent, planned: MediaBuy): AdBuy | undefined {
  try {
    assertReachable(agent, planned);
    return toAdBuy(agent, planned);
  } catch {
    return undefined;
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
    await (change.undo ? undo(attempt, change.undo.error, change.undo.attempted) : proceed(attempt));
  } catch (error) {
    const seconds = isAdapterError(error) ? error.options.retryAfterSeconds : undefined;
    throw seconds === undefined ? error : new RetryLater(seconds * 1000, error);
  }
}
