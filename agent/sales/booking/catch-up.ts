import type { Agent } from '../../agent.ts';
import type { Job } from '../../jobs/job.ts';
import { SYSTEM } from '../../model/audit.ts';
import { followClock } from '../../model/buy-status.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { DAY_MS } from '../../model/calendar.ts';
import { transaction } from '../../store/database.ts';
import { selectStoredBuy } from '../../store/media-buys.ts';
import { adServerOf, toAdBuy } from '../buys/ad-buy.ts';
import { isPastItsEnd } from '../buys/ends.ts';
import { givingWayToStops } from '../buys/overtake.ts';
import { attemptsOf, observe, restarted, takeInEdits } from './drift.ts';
import type { Turn } from './drift.ts';
import { pushStop } from './push.ts';
import { recordBuy } from './record.ts';

const READ_WITHIN_MS = 30_000;

/** Nothing that it delivered now could be billed. */
async function stopAgain({ agent, signal }: Turn, buy: MediaBuy, packageIds: string[]): Promise<void> {
  if (packageIds.length === 0 || agent.config.adapter.dryRun) return;
  const held = toAdBuy(agent, buy);
  const packages = held.packages.map((pkg) => (packageIds.includes(pkg.id) ? { ...pkg, paused: true } : pkg));
  await pushStop(await adServerOf(agent, buy, { signal }), held, { ...held, packages });
  await agent.audit.record(agent.db, {
    operation: 'media_buy.stopped_again',
    principal: SYSTEM,
    details: {
      mediaBuyId: buy.id,
      advertiserId: buy.advertiserId,
      packageIds,
      summary: `${packageIds.join(', ')} had finished, and was serving on the ad server`,
    },
  });
}

/** Brings a buy up to date with the ad server and the clock. Unless `always`, it asks the ad server only about an end. */
export function catchUp(agent: Agent, job: Job<{ buyId: string }>, always: boolean): Promise<void> {
  return givingWayToStops(agent, job, undefined, async (signal, others) => {
    let stored = await selectStoredBuy(agent.db, job.payload.buyId);
    if (!stored) return;
    const turn = { agent, job, signal, attempts: attemptsOf(others) };
    const now = new Date().toISOString();
    const seen =
      always || isPastItsEnd(stored)
        ? await observe(agent, stored, AbortSignal.any([signal, AbortSignal.timeout(READ_WITHIN_MS)])).catch(
            (err: unknown) => {
              signal.throwIfAborted();
              agent.log.warn(
                { err, mediaBuyId: job.payload.buyId },
                'Could not read a media buy from the ad server.',
              );
              return undefined;
            },
          )
        : [];
    stored = await takeInEdits(turn, stored, seen ?? []);
    await stopAgain(turn, stored, restarted(stored, seen ?? [])).catch((err: unknown) =>
      agent.log.error(
        { err, mediaBuyId: job.payload.buyId },
        'A finished package is serving, and could not be stopped.',
      ),
    );
    const outOfPatience = Date.parse(now) - Date.parse(stored.endTime) > DAY_MS;
    const { buy, history } = followClock(stored, now, seen !== undefined || outOfPatience);
    const write = {
      stored,
      buy,
      history,
      operation: 'media_buy.status_changed',
      principal: SYSTEM,
      unasked: true,
    };
    await transaction(agent.db, async (tx) => {
      await job.finish(tx);
      if (history.length > 0) await recordBuy(agent, tx, write);
    });
  });
}
