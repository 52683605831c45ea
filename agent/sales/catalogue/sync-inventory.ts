import { addAbortListener } from 'node:events';
import { useAdServer } from '../../ad-server.ts';
import type { Agent } from '../../agent.ts';
import type { JobKind } from '../../jobs/job.ts';
import { AdapterError, isAdapterError } from '../../model/ad-server/errors.ts';
import type { InventoryItem } from '../../model/ad-server/records.ts';
import { messageOf } from '../../model/errors.ts';
import { transaction } from '../../store/database.ts';
import { failInventorySync, finishInventorySync, startInventorySync } from '../../store/inventory-sync.ts';
import { deleteUnseenInventory, saveInventory } from '../../store/inventory.ts';
import {
  checkProduct,
  inventorySourceOf,
  lastInventorySync,
  SYNC_INVENTORY,
  syncsInventory,
} from './inventory.ts';

const ATTEMPTS = 4;
const BATCH = 1000;
const LONGEST_WAIT_SECONDS = 300;

/** PostgreSQL takes neither NUL nor half a surrogate pair, and an index entry has a largest size. */
const storable = (text: string, length: number): string =>
  text.replaceAll('\0', '').slice(0, length).toWellFormed();

function toStorable({ kind, id, name, path, sizes }: InventoryItem): InventoryItem {
  return { kind, id, name: storable(name, 500), path: path && storable(path, 2000), sizes };
}

/** The listener is removed afterwards: left on the signal, it would keep every page in memory. */
async function untilAborted<T>(work: Promise<T> | undefined, signal: AbortSignal): Promise<T | undefined> {
  const aborted = Promise.withResolvers<never>();
  const listener = addAbortListener(signal, () =>
    aborted.reject(new AdapterError('retry', messageOf(signal.reason))),
  );
  try {
    return await Promise.race([work, aborted.promise]);
  } finally {
    listener[Symbol.dispose]();
  }
}

/** Each page is an ad-server operation with a time limit of its own, so that a network of any size can finish. */
async function* discover(agent: Agent, signal: AbortSignal): AsyncIterable<InventoryItem[]> {
  let pages: AsyncIterator<InventoryItem[]> | undefined;
  for (;;) {
    const page = await useAdServer(agent, 'discoverInventory', { signal }, async (server, call) => {
      pages ??= server.discoverInventory?.({ ...call, signal })[Symbol.asyncIterator]();
      return untilAborted(pages?.next(), call.signal);
    });
    if (!page || page.done) return;
    yield page.value;
  }
}

async function warnOfProducts(agent: Agent): Promise<void> {
  for (const product of agent.config.products)
    for (const { message } of await checkProduct(agent, product))
      agent.log.warn({ productId: product.id, problem: message }, 'A product does not match the ad server.');
}

const syncInventory: JobKind = {
  name: SYNC_INVENTORY,
  async run(agent, job) {
    if (!syncsInventory(agent)) return;
    const number = await startInventorySync(agent.db, inventorySourceOf(agent));
    try {
      for await (const page of discover(agent, job.signal))
        for (let from = 0; from < page.length; from += BATCH)
          await saveInventory(agent.db, page.slice(from, from + BATCH).map(toStorable), number);
    } catch (error) {
      // What earlier syncs found stays.
      await failInventorySync(agent.db, number, storable(messageOf(error), 1000));
      const permanent = isAdapterError(error) && error.kind === 'permanent';
      if (job.signal.aborted || (!permanent && job.attempt < ATTEMPTS)) throw error;
      return agent.log.warn({ err: error }, 'The inventory sync failed.');
    }
    await transaction(agent.db, async (tx) => {
      await deleteUnseenInventory(tx, number);
      await finishInventorySync(tx, number);
      await job.finish(tx);
    });
    await warnOfProducts(agent);
  },
};

const intervalSeconds = (agent: Agent): number => agent.config.adapter.sync.inventoryMinutes * 60;

/** Looks more often than it syncs, so that new settings or a failed sync need not wait a whole interval. */
const scheduleInventorySync: JobKind = {
  name: 'schedule-inventory-sync',
  everySeconds: (agent) =>
    syncsInventory(agent) ? Math.min(intervalSeconds(agent), LONGEST_WAIT_SECONDS) : undefined,
  async run(agent) {
    const last = await lastInventorySync(agent);
    const slackSeconds = 30;
    const fresh =
      last &&
      !last.error &&
      Date.now() - last.startedAt.getTime() < (intervalSeconds(agent) - slackSeconds) * 1000;
    if (!fresh) await agent.jobs.enqueue(agent.db, SYNC_INVENTORY, {}, { uniqueKey: SYNC_INVENTORY });
  },
};

export const inventoryJobs: JobKind[] = [scheduleInventorySync, syncInventory];
