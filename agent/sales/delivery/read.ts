import { setTimeout as sleep } from 'node:timers/promises';
import type { Agent } from '../../agent.ts';
import type { DayRange, DeliveryRow } from '../../model/ad-server/records.ts';
import { AD_SERVER } from '../../model/audit.ts';
import { isFinished, isMakeBelieve, timeZoneOf } from '../../model/buy.ts';
import type { MediaBuy } from '../../model/buy.ts';
import { DAY_MS, dayOf } from '../../model/calendar.ts';
import { transaction } from '../../store/database.ts';
import type { Database } from '../../store/database.ts';
import { markDeliveryRead, selectDeliveryRead, selectDeliveryRows } from '../../store/delivery.ts';
import type { DeliveryRead } from '../../store/delivery.ts';
import { mergeRows } from '../books/figures.ts';
import { postDelivery, storedLedger } from '../books/ledger.ts';
import type { Ledger } from '../books/ledger.ts';
import { adServerOf, isOnAdServer, toAdBuy } from '../buys/ad-buy.ts';
import { reviewGoals } from './goals.ts';

export const READ_DELIVERY_JOB = 'read-delivery';

/** Ad servers go on correcting their figures for a while after a flight. */
export const SETTLING_MS = 3 * DAY_MS;
const RETRY_AFTER_FAILURE_MS = 60_000;
const POLL_MS = 100;

export interface Delivery extends Ledger {
  /** They are older than they should be, because the ad server is slow or failing. */
  stale: boolean;
  /** AdCP metrics that do not add up over days, such as reach. */
  measures: Record<string, unknown>;
}

async function askAdServer(agent: Agent, buy: MediaBuy, signal?: AbortSignal): Promise<DeliveryRow[]> {
  const timeZone = timeZoneOf(buy, agent.config.timeZone);
  // Every flight that it has had: an end may have been moved back past days that delivered.
  const flights = [buy, ...buy.packages.flatMap(({ termsHistory = [] }) => termsHistory)];
  const start = flights.reduce((first, { startTime }) => Math.min(first, Date.parse(startTime)), Infinity);
  const end = flights.reduce((last, { endTime }) => Math.max(last, Date.parse(endTime)), 0);
  if (start > Date.now()) return [];
  const range = { from: dayOf(start, timeZone), to: dayOf(Math.min(Date.now(), end), timeZone) };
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

/** Reads the whole flight from the ad server into the books. */
export async function readIntoBooks(
  agent: Agent,
  buy: MediaBuy,
  signal?: AbortSignal,
): Promise<Ledger & { restated: boolean }> {
  const at = new Date();
  const rows = await askAdServer(agent, buy, signal);
  return transaction(agent.db, (tx) => postDelivery(agent, tx, buy.id, { rows, at, by: AD_SERVER }));
}

/** A failure is noted, so that polling cannot hammer the ad server. */
export async function refreshDelivery(agent: Agent, buy: MediaBuy, signal?: AbortSignal): Promise<boolean> {
  const ledger =
    isReported(agent, buy) &&
    (await readIntoBooks(agent, buy, signal).catch((err: unknown) =>
      agent.log.warn({ err, mediaBuyId: buy.id }, 'Could not read delivery from the ad server.'),
    ));
  if (ledger) await reviewGoals(agent, buy, ledger);
  else await markDeliveryRead(agent.db, buy.id);
  return Boolean(ledger);
}

function isFresh({ config }: Agent, buy: MediaBuy, readAt: Date | undefined): boolean {
  if (!readAt) return false;
  const settled = isFinished(buy) && readAt.getTime() > Date.parse(buy.updatedAt) + SETTLING_MS;
  return settled || Date.now() - readAt.getTime() < config.adapter.sync.deliveryCacheSeconds * 1000;
}

/** What is known without calling an ad server that has a quota. */
export async function knownDelivery(agent: Agent, buy: MediaBuy): Promise<Delivery> {
  const now = new Date().toISOString();
  if (buy.dryRun) return { rows: [], asOf: now, stale: false, measures: {} };
  if (isMakeBelieve(buy)) {
    // For a sandbox, what is stored is what the test controller injected.
    const [injected, read] = buy.sandbox
      ? await Promise.all([selectDeliveryRows(agent.db, buy.id), selectDeliveryRead(agent.db, buy.id)])
      : [[]];
    const rows = mergeRows([...(await askAdServer(agent, buy)), ...injected], buy.currency);
    return { rows, asOf: now, stale: false, measures: read?.measures ?? {} };
  }
  const reported = isReported(agent, buy);
  const live = reported && agent.adapter.capabilities.realTimeReporting;
  const failed = live && !(await refreshDelivery(agent, buy));
  const { rows, asOf } = await storedLedger(agent, agent.db, buy);
  const delivery = { rows, asOf, stale: failed, measures: {} };
  if (!reported) return { ...delivery, asOf: asOf ?? buy.createdAt };
  if (buy.startTime > now && rows.length === 0) return { ...delivery, asOf: now, stale: false };
  return live ? delivery : { ...delivery, stale: !isFresh(agent, buy, asOf ? new Date(asOf) : undefined) };
}

/** `seen` is when the last attempt was that the asker knows of. If another has been made since, the job has nothing to do. */
export function queueDeliveryRead(agent: Agent, db: Database, buyId: string, seen?: number): Promise<void> {
  return agent.jobs.enqueue(
    db,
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
  await queueDeliveryRead(agent, agent.db, buyId, before?.triedAt.getTime() ?? 0);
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
