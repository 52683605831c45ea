import { isAdapterError } from '../../model/ad-server/errors.ts';
import type { AdBuy } from '../../model/ad-server/records.ts';
import { SYSTEM } from '../../model/audit.ts';
import { assignedCreativeIds } from '../../model/buy.ts';
import { AdcpError, isErrorCode } from '../../model/errors.ts';
import type { WireError } from '../../model/errors.ts';
import { findCreatives } from '../../store/creatives.ts';
import type { AdServerOfBuy } from '../buys/ad-buy.ts';
import { changesUnderWay, concernsCreatives, isStop, stopsAds } from '../buys/change.ts';
import type { Change } from '../buys/change.ts';
import { toAdCreative } from '../creatives/ad-creative.ts';
import { conclude, heldBefore, isRefusal } from './attempt.ts';
import type { Attempt } from './attempt.ts';
import { queueDriftCheck } from './drift.ts';
import { fail } from './fail.ts';
import { push } from './push.ts';

/** Both must have passed. An ad server that throttles uses up the attempts in seconds. */
const PATIENCE = { attempts: 20, ms: 3_600_000 };
/** About half a minute. */
const ATTEMPTS_BEFORE_A_STOP = 6;

/** Whether the buy serves a creative that the library no longer has in that version, approved. */
async function servesWhatMustComeOff({ agent, was }: Attempt): Promise<boolean> {
  const library = await findCreatives(agent.db, was, assignedCreativeIds(was));
  return was.packages.some(({ placed, formats }) =>
    placed.some(({ id, contentHash }) => {
      const creative = library.get(id);
      return creative?.status !== 'approved' || toAdCreative(creative, formats).contentHash !== contentHash;
    }),
  );
}

async function isOutOfTime(attempt: Attempt): Promise<boolean> {
  const { agent, job, change } = attempt;
  if (stopsAds(change) || job.attempt < ATTEMPTS_BEFORE_A_STOP) return false;
  if (job.attempt >= PATIENCE.attempts && Date.now() - Date.parse(change.at) >= PATIENCE.ms) return true;
  // A plain stop overtakes. One that does more, such as taking a creative off, keeps its place.
  const behind = (await changesUnderWay(agent.db, change.buyId)).filter(
    (other) => stopsAds(other) && !isStop(other),
  );
  if (behind.some(({ refreshCreatives }) => !refreshCreatives)) return true;
  // A refresh that only brings a newly approved creative can wait its turn.
  return behind.length > 0 && servesWhatMustComeOff(attempt);
}

/** What the buyer is told, or nothing when the change is to be tried again. */
export async function verdictOn(error: unknown, attempt: Attempt): Promise<WireError | undefined> {
  // CONFLICT is transient for the buyer, who can read the buy again, but this job would meet it for ever.
  if (error instanceof AdcpError && (error.wire.code === 'CONFLICT' || isRefusal(error))) return error.wire;
  if (isAdapterError(error) && isRefusal(error)) {
    const { code = '', field } = error.options;
    return new AdcpError(isErrorCode(code) ? code : 'INVALID_REQUEST', error.message, { field }).wire;
  }
  return (await isOutOfTime(attempt))
    ? new AdcpError('SERVICE_UNAVAILABLE', 'The ad server could not be reached. Nothing was changed.').wire
    : undefined;
}

/** A hand-off is dropped here: nobody entered the change, so nobody need take it out. */
export async function takeBack(attempt: Attempt, attempted: AdBuy): Promise<void> {
  const undoing: AdServerOfBuy = (operation, work) =>
    attempt.adServer(operation, (server, call) => work(server, { ...call, undoing: true }));
  const held = heldBefore(attempt);
  if (held) await push(undoing, attempted, held, concernsCreatives(attempt.change) ? attempted : undefined);
  else await undoing('abandonBuy', (server, call) => server.abandonBuy(call, attempted));
}

/** Takes back whatever part of a failed change took effect, and only then tells the buyer. */
export async function undo(
  attempt: Attempt,
  { error, attempted }: NonNullable<Change['undo']>,
): Promise<void> {
  const { agent, change, was } = attempt;
  const refusal = await takeBack(attempt, attempted).catch((thrown: unknown) => {
    if (!isRefusal(thrown)) throw thrown;
    agent.log.error(
      { err: thrown, mediaBuyId: was.id },
      'The ad server refused to take back a failed change. Check the order there.',
    );
    return thrown;
  });
  await conclude(attempt, async (tx) => {
    await fail(attempt, tx, error);
    if (!refusal) return;
    await agent.audit.record(tx, {
      operation: 'media_buy.undo_failed',
      principal: SYSTEM,
      error: refusal.message,
      details: { mediaBuyId: was.id },
    });
    if (!change.blank) await queueDriftCheck(agent, tx, was.id);
  });
}

export async function giveUp(attempt: Attempt, error: WireError): Promise<void> {
  const { agent, job, change, attempted } = attempt;
  if (!attempted) return conclude(attempt, (tx) => fail(attempt, tx, error));
  // A stop is not taken back: what it has stopped stays so, and the drift check takes that in.
  if (isStop(change) && !change.handedOff)
    return conclude(attempt, async (tx) => {
      await fail(attempt, tx, error);
      await queueDriftCheck(agent, tx, change.buyId);
    });
  // Saved first: after a crash, the next attempt must go on undoing, and not book on a half-abandoned order.
  await job.save(agent.db, { ...change, undo: { error, attempted } });
  await undo(attempt, { error, attempted });
}
