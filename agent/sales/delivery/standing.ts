import type { Agent } from '../../agent.ts';
import type { PackageSnapshot } from '../../model/ad-server/records.ts';
import { isMakeBelieve } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { storedLedger } from '../books/ledger.ts';
import type { Standing } from '../books/standing.ts';
import { adServerOf, toAdBuy } from '../buys/ad-buy.ts';
import { isReported, knownDelivery, readIntoBooks } from './read.ts';

/** The ad server's running totals, when it has any and they are ahead of its reports. */
export function readTotals(
  agent: Agent,
  buy: MediaBuy,
  signal: AbortSignal,
): Promise<PackageSnapshot[] | undefined> {
  return adServerOf(agent, buy, { signal })
    .then((adServer) =>
      adServer('readSnapshots', async (server, call) => server.readSnapshots?.(call, toAdBuy(agent, buy))),
    )
    .catch((err: unknown) => {
      agent.log.warn({ err, mediaBuyId: buy.id }, 'Could not read snapshots from the ad server.');
      return undefined;
    });
}

export const hasTotals = (agent: Agent, buy: MediaBuy): boolean =>
  isReported(agent, buy) &&
  !agent.adapter.capabilities.realTimeReporting &&
  'readSnapshots' in agent.adServer;

/** What is known without calling any ad server. */
export function knownStanding(agent: Agent, buy: MediaBuy): Promise<Standing> {
  return isMakeBelieve(buy) ? knownDelivery(agent, buy) : storedLedger(agent, agent.db, buy);
}

/** The figures as they are now, to judge a change on. Throws when the ad server cannot give them. */
export async function freshStanding(agent: Agent, buy: MediaBuy, signal: AbortSignal): Promise<Standing> {
  if (isMakeBelieve(buy) || !isReported(agent, buy)) return knownStanding(agent, buy);
  const ledger = await readIntoBooks(agent, buy, signal);
  return { ...ledger, totals: hasTotals(agent, buy) ? await readTotals(agent, buy, signal) : undefined };
}

/** Fresh figures, or those at hand when the ad server cannot give them. */
export function bestStanding(agent: Agent, buy: MediaBuy, signal: AbortSignal): Promise<Standing> {
  return freshStanding(agent, buy, signal).catch((err: unknown) => {
    signal.throwIfAborted();
    agent.log.warn({ err, mediaBuyId: buy.id }, 'Could not read delivery from the ad server.');
    return knownStanding(agent, buy);
  });
}
