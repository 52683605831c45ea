import { perAgent } from '../agent.ts';
import type { Agent } from '../agent.ts';
import { AdcpError } from '../model/errors.ts';
import { takeFromWindow } from '../store/rate-windows.ts';

type Limit = keyof Agent['config']['rateLimits'];

/** A second's allowance is taken from the database in this many parts, so a high limit costs few queries. */
const PARTS = 20;

/** This replica's share of one second. */
interface Share {
  second: number;
  left: number;
  spent: boolean;
  refilling?: Promise<void>;
}

const sharesOf = perAgent(() => new Map<string, Share>());

async function refill(agent: Agent, name: string, share: Share, perSecond: number): Promise<void> {
  const part = Math.ceil(perSecond / PARTS);
  try {
    const available = perSecond - (await takeFromWindow(agent.db, name, share.second, part));
    share.left = Math.max(0, Math.min(part, available));
    share.spent = available <= part;
  } catch {
    // Without the database, each replica counts alone. What needs no database goes on working.
    [share.left, share.spent] = [perSecond, true];
  }
}

async function take(agent: Agent, advertiserId: string, limit: Limit): Promise<void> {
  const perSecond = agent.config.rateLimits[limit];
  if (perSecond === undefined) return;
  const [shares, name, second] = [sharesOf(agent), `${limit}/${advertiserId}`, Math.floor(Date.now() / 1000)];
  if (shares.get(name)?.second !== second) shares.set(name, { second, left: 0, spent: false });
  const share = shares.get(name)!;
  while (share.left === 0 && !share.spent)
    await (share.refilling ??= refill(agent, name, share, perSecond).finally(
      () => (share.refilling = undefined),
    ));
  if (share.left === 0)
    throw new AdcpError(
      'RATE_LIMITED',
      `This advertiser is over its limit of ${perSecond} (rateLimits.${limit}).`,
      {
        retry_after: 1,
        details: { limit: perSecond, remaining: 0, window_seconds: 1 },
      },
    );
  share.left -= 1;
}

/** Counts a call against its advertiser, across all replicas, by the clock's seconds. */
export async function countCall(agent: Agent, advertiserId: string, writes: boolean): Promise<void> {
  await take(agent, advertiserId, 'callsPerSecond');
  if (writes) await take(agent, advertiserId, 'writesPerSecond');
}
