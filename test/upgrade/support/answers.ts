import { ACCOUNT, SANDBOX_ACCOUNT } from '../../support/buyer.ts';
import type { Desk } from './desk.ts';

const byKey = async <T>(
  items: T[],
  keyOf: (item: T) => string,
  read: (item: T) => unknown = (item) => item,
) => Object.fromEntries(await Promise.all(items.map(async (item) => [keyOf(item), await read(item)])));

const idOf = ({ id }: any) => id;

async function listAll(desk: Desk, path: string, cursor?: string): Promise<any[]> {
  const { items, next } = await desk.admin.call(`GET ${path}?limit=200${cursor ? `&cursor=${cursor}` : ''}`);
  return next ? [...items, ...(await listAll(desk, path, next))] : items;
}

/** A job stores the clock's steps some time after them. */
const withKeyedHistory = async (buy: any) => ({
  ...buy,
  history: await byKey<any>(buy.history, ({ revision }) => revision),
});

async function readBuy(desk: Desk, { id, advertiserId, sandbox }: any, snapshots: boolean) {
  const buyer = desk.as(advertiserId);
  const which = { account: sandbox ? SANDBOX_ACCOUNT : ACCOUNT, media_buy_ids: [id] };
  // First, because it fills the cache that the console's figures come from.
  const delivery = await buyer.call('get_media_buy_delivery', {
    ...which,
    include_package_daily_breakdown: true,
  });
  const { media_buys } = await buyer.call('get_media_buys', {
    ...which,
    include_history: 100,
    include_snapshot: snapshots,
  });
  return {
    delivery,
    buyer: await withKeyedHistory(media_buys[0]),
    console: await withKeyedHistory(await desk.admin.call(`GET /media-buys/${id}`)),
  };
}

/** Of the simulator, lists show what a job last stored, at a moment of its own choosing. */
async function readTotals(desk: Desk) {
  const [buys, overview] = [await listAll(desk, '/media-buys'), await desk.admin.call('GET /overview')];
  if (desk.publisher.kind !== 'mock') return { buys, overview };
  return { buys: buys.map(({ spend: _, pace: __, ...buy }) => buy), overview: { open: overview.open } };
}

/**
 * All that buyers and staff can read. Stop the clock around it. What goes on growing is keyed by id, so that a
 * later entry is an addition and a lost one is still missed. A replica keeps an ad server's snapshots for a real
 * minute, so Kevel's can be compared only on a first reading.
 */
export async function readAnswers(desk: Desk, { snapshots = desk.publisher.kind !== 'kevel' } = {}) {
  const { admin, buyer, publisher } = desk;
  const buys: Record<string, any> = {};
  for (const buy of await listAll(desk, '/media-buys')) buys[buy.id] = await readBuy(desk, buy, snapshots);
  const task = (task_id: string) => buyer.call('get_task_status', { task_id, include_result: true });
  const { products } = await buyer.call('get_products', { buying_mode: 'wholesale', account: ACCOUNT });
  return {
    buys,
    totals: await readTotals(desk),
    tasks: await byKey(publisher.taskIds, String, task),
    approvals: await byKey(await listAll(desk, '/approvals'), idOf),
    audit: await byKey(await listAll(desk, '/audit'), ({ seq }) => seq),
    // Formats name the agent, and each of these has a port of its own.
    catalogue: JSON.parse(JSON.stringify(products).replaceAll(desk.url, 'AGENT')),
    creatives: (await buyer.call('list_creatives', { account: ACCOUNT })).creatives,
    accounts: (await buyer.call('list_accounts')).accounts,
    products: await listAll(desk, '/products'),
    archived: await admin.call('GET /products/archived'),
    advertisers: await listAll(desk, '/advertisers'),
    tokens: await listAll(desk, '/advertisers/bakery/tokens'),
    users: await listAll(desk, '/users'),
    signingKeys: await (await fetch(`${desk.url}/.well-known/jwks.json`)).json(),
  };
}

export type Answers = Awaited<ReturnType<typeof readAnswers>>;
