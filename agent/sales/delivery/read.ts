import { setTimeout as sleep } from 'node:timers/promises';
import type { Agent } from '../../agent.ts';
import type { DayRange, DeliveryRow } from '../../model/ad-server/records.ts';
import { isFinished } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { DAY_MS, dayOf } from '../../model/calendar.ts';
import { transaction } from '../../store/database.ts';
import {
  markDeliveryRead,
  selectDeliveryRead,
  selectDeliveryRows,
  writeDeliveryRows,
} from '../../store/delivery.ts';
import type { DeliveryRead } from '../../store/delivery.ts';
import { adServerOf, isOnAdServer, isSimulated, toAdBuy } from '../buys/ad-buy.ts';
import { mergeRows } from './figures.ts';

export const READ_DELIVERY_JOB = 'read-delivery';

/** Ad servers go on correcting their figures for a while after a flight. */
export const SETTLING_MS = 3 * DAY_MS;
const RETRY_AFTER_FAILURE_MS = 60_000;
const POLL_MS = 100;

export interface Delivery {
  rows: DeliveryRow[];
  /** When the figures were true. Nothing when the ad server has never answered. */
  asOf?: string;
  /** They are older than they should be, because the ad server is slow or failing. */
  stale: boolean;
  /** AdCP metrics that do not add up over days, such as reach. */
  measures: Record<string, unknown>;
}

async function askAdServer(agent: Agent, buy: MediaBuy, signal?: AbortSignal): Promise<DeliveryRow[]> {
  const { timeZone } = agent.config;
  const range = {
    from: dayOf(buy.startTime, timeZone),
    to: dayOf(Math.min(Date.now(), Date.parse(buy.endTime)), timeZone),
  };
  if (Date.parse(buy.startTime) > Date.now() || range.to < range.from) return [];
  const adServer = await adServerOf(agent, buy, { signal });
  const rows = await adServer('readDelivery', (server, call) =>
    server.readDelivery(call, toAdBuy(agent, buy), range),
  );
  return mergeRows(
    rows.filter(({ packageId }) => buy.packages.some(({ id }) => id === packageId)),
    buy.currency,
  );
}

/** Whether the ad server's report is what we store for this buy. */
export const isReported = (agent: Agent, buy: MediaBuy): boolean =>
  isOnAdServer(agent, buy) && !agent.adapter.capabilities.deliveryEnteredByHand;

/** Reads the whole flight from the ad server into the cache. A failure is noted, so that polling cannot hammer it. */
export async function refreshDelivery(agent: Agent, buy: MediaBuy, signal: AbortSignal): Promise<boolean> {
  const askedAt = new Date();
  const rows = await (
    isReported(agent, buy) ? askAdServer(agent, buy, signal) : Promise.resolve(undefined)
  ).catch((err: unknown) => {
    agent.log.warn({ err, mediaBuyId: buy.id }, 'Could not read delivery from the ad server.');
    return undefined;
  });
  await transaction(agent.db, async (tx) => {
    await markDeliveryRead(tx, buy.id, rows && askedAt);
    if (rows) await writeDeliveryRows(tx, buy.id, rows);
  });
  return rows !== undefined;
}

function isFresh({ config }: Agent, buy: MediaBuy, readAt: Date | undefined): boolean {
  if (!readAt) return false;
  const settled = isFinished(buy) && readAt.getTime() > Date.parse(buy.updatedAt) + SETTLING_MS;
  return settled || Date.now() - readAt.getTime() < config.adapter.sync.deliveryCacheSeconds * 1000;
}

/** What is known without calling an ad server that has a quota. */
export async function knownDelivery(agent: Agent, buy: MediaBuy): Promise<Delivery> {
  const [stored, read] = await Promise.all([
    selectDeliveryRows(agent.db, buy.id),
    selectDeliveryRead(agent.db, buy.id),
  ]);
  const [now, measures] = [new Date().toISOString(), read?.measures ?? {}];
  if (isSimulated(agent, buy)) {
    // For a sandbox, what is stored is what the test controller injected.
    return {
      rows: mergeRows([...(await askAdServer(agent, buy)), ...(buy.sandbox ? stored : [])], buy.currency),
      asOf: now,
      stale: false,
      measures,
    };
  }
  const cached = { rows: stored, asOf: read?.readAt?.toISOString(), measures };
  if (!isReported(agent, buy)) return { ...cached, asOf: cached.asOf ?? buy.createdAt, stale: false };
  if (buy.startTime > now) return { rows: [], asOf: now, stale: false, measures };
  if (!agent.adapter.capabilities.realTimeReporting)
    return { ...cached, stale: !isFresh(agent, buy, read?.readAt) };
  return askAdServer(agent, buy).then(
    (rows) => ({ rows, asOf: now, stale: false, measures }),
    () => ({ ...cached, stale: true }),
  );
}

/** `seen` is when the last attempt was that the asker knows of. If another has been made since, the job has nothing to do. */
export function queueDeliveryRead(agent: Agent, buyId: string, seen?: number): Promise<void> {
  return agent.jobs.enqueue(
    agent.db,
    READ_DELIVERY_JOB,
    { buyId, seen },
    { uniqueKey: `${READ_DELIVERY_JOB}:${buyId}` },
  );
}

/** One job reads for all the callers on all replicas. Resolves to whether it brought new figures in time. */
async function awaitRefresh(agent: Agent, buyId: string, before: DeliveryRead | undefined): Promise<boolean> {
  const failedLately =
    before &&
    before.triedAt.getTime() - (before.readAt?.getTime() ?? 0) > RETRY_AFTER_FAILURE_MS &&
    Date.now() - before.triedAt.getTime() < RETRY_AFTER_FAILURE_MS;
  if (failedLately) return false;
  await queueDeliveryRead(agent, buyId, before?.triedAt.getTime() ?? 0);
  const deadline = Date.now() + agent.timing.answerWithinMs;
  for (let wait = POLL_MS; Date.now() < deadline; wait = Math.min(wait * 1.5, 1000)) {
    await sleep(wait);
    const read = await selectDeliveryRead(agent.db, buyId);
    if (read && read.triedAt.getTime() !== before?.triedAt.getTime())
      return read.readAt?.getTime() !== before?.readAt?.getTime();
  }
  return false;
}

export const within = (rows: DeliveryRow[], range?: Partial<DayRange>): DeliveryRow[] =>
  rows.filter(({ day }) => day >= (range?.from ?? day) && day <= (range?.to ?? day));

/** A buy's delivery, from the cache while that is fresh. */
export async function deliveryOf(agent: Agent, buy: MediaBuy, range?: Partial<DayRange>): Promise<Delivery> {
  let delivery = await knownDelivery(agent, buy);
  if (delivery.stale && !agent.adapter.capabilities.realTimeReporting) {
    const read = await selectDeliveryRead(agent.db, buy.id);
    if (isFresh(agent, buy, read?.readAt) || (await awaitRefresh(agent, buy.id, read)))
      delivery = { ...(await knownDelivery(agent, buy)), stale: false };
  }
  return { ...delivery, rows: within(delivery.rows, range) };
}
