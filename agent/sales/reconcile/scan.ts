import type { Agent } from '../../agent.ts';
import { isAdapterError } from '../../model/ad-server/errors.ts';
import type { MarkedOrder } from '../../model/ad-server/reconciler.ts';
import { isFinished, UNFINISHED } from '../../model/buy.ts';
import { AdcpError } from '../../model/errors.ts';
import { selectBuy, selectBuys } from '../../store/media-buys.ts';
import { changesUnderWay } from '../buys/change.ts';
import type { Disagreement } from './finding.ts';
import { inspectOrders, inspectTerms } from './inspect.ts';
import { listOrders } from './listing.ts';

export interface ScanPage {
  items: Disagreement[];
  /** How many buys and orders this page compared. */
  checked: number;
  unchecked: { mediaBuyId: string; reason: string }[];
  /** What this adapter cannot see at all. */
  blindSpot?: string;
  /** Open orders on the same account whose ids name another tenant. */
  otherTenants: number;
  next?: string;
}

/** Only an adapter's own errors and our refusals are known to hold no secret. */
export function failureOf(agent: Agent, err: unknown): string {
  agent.log.warn({ err }, 'The reconcile could not finish a step.');
  return isAdapterError(err) || err instanceof AdcpError
    ? err.message
    : "It failed. The agent's log says why.";
}

export function unreadable(agent: Agent, error: unknown): never {
  throw new AdcpError('SERVICE_UNAVAILABLE', `The ad server cannot be read. ${failureOf(agent, error)}`);
}

function blindSpotOf({ adapter, adServer, config }: Agent): string | undefined {
  if (adServer.reconciler || config.adapter.kind === 'mock') return undefined;
  const advice = 'Look there for names with an mb_ or pkg_ id that the console does not know.';
  return adapter.capabilities.deliveryEnteredByHand
    ? `People book on this ad server by hand, so Avails can see nothing of it, and a retried booking asks them to book again. ${advice}`
    : `The ${adapter.name} adapter cannot list what the ad server holds. Only the state, budgets and dates of known buys are compared: orders, lines and creatives that the books lack are not seen, and a retried booking books again. ${advice}`;
}

async function compare(
  agent: Agent,
  signal: AbortSignal,
  buyId: string,
  orders: MarkedOrder[],
): Promise<Disagreement[]> {
  const buy = await selectBuy(agent.db, buyId);
  const items = (await inspectOrders(agent, signal, buy, orders)).map(({ view }) => view);
  if (buy && !isFinished(buy)) items.push(...(await inspectTerms(agent, signal, buy)));
  if (items.length === 0) return items;
  // From outside the lane, a change of our own that is under way looks like a disagreement.
  const changing = await changesUnderWay(agent.db, buyId);
  if (changing.length > 0 || (await selectBuy(agent.db, buyId))?.revision !== buy?.revision)
    throw new AdcpError('CONFLICT', 'A change to it is under way. Look again when that is done.');
  return items;
}

/** Compares the next few buys, the newest first, so that no one request waits long on the ad server. */
export async function scan(agent: Agent, cursor: string | undefined, limit: number): Promise<ScanPage> {
  const signal = agent.closing;
  const [, since, before] = /^(\d+):(.+)$/.exec(cursor ?? '') ?? [];
  if (cursor && !before) throw new AdcpError('INVALID_REQUEST', 'cursor is not the next of an earlier page.');
  const { listedAt, orders, others } = await listOrders(
    agent,
    signal,
    since ? Number(since) : undefined,
  ).catch((error: unknown) => unreadable(agent, error));
  const known = await selectBuys(agent.db, { sandbox: false, statuses: UNFINISHED, before }, limit + 1);
  const ids = [...new Set([...orders.keys(), ...known.map(({ id }) => id)])]
    .filter((id) => !before || id < before)
    .toSorted()
    .toReversed();
  const page: ScanPage = {
    items: [],
    checked: 0,
    unchecked: [],
    blindSpot: blindSpotOf(agent),
    otherTenants: others,
    next: ids.length > limit ? `${since ?? listedAt}:${ids[limit - 1]}` : undefined,
  };
  for (const mediaBuyId of ids.slice(0, limit)) {
    try {
      page.items.push(...(await compare(agent, signal, mediaBuyId, orders.get(mediaBuyId) ?? [])));
      page.checked += 1;
    } catch (error) {
      page.unchecked.push({ mediaBuyId, reason: failureOf(agent, error) });
    }
  }
  return page;
}
