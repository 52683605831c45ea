import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, inject, onTestFinished, vi } from 'vitest';
import { startBroadstreet } from '../ad-servers/broadstreet/fake.ts';
import { displayProduct } from '../ad-servers/display-product.ts';
import type { FakeServer } from '../ad-servers/fake-server.ts';
import { AD_UNIT, lastId, startFakeAdManager } from '../ad-servers/google-ad-manager/fake/index.ts';
import { startKevel } from '../ad-servers/kevel/fake.ts';
import { adminAt } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgentOptions } from '../support/agent.ts';
import { ACCOUNT, banner, displayPackage, order } from '../support/buyer.ts';
import { createDatabase } from '../support/database.ts';
import { query } from '../support/sql.ts';

export interface Vendor extends AsyncDisposable {
  server: FakeServer;
  options: TestAgentOptions;
  /** The lines of all that the ad server holds under a buy's id, or with '' under any. */
  lines(buyId: string): { id: string; serving: boolean; creativeIds: string[] }[];
  writes(): number;
  deliver(lineId: string, day: string, impressions: number): void;
  pause(lineId: string): void;
}

function vendorOf(fake: Awaited<ReturnType<typeof startKevel | typeof startBroadstreet>>): Vendor {
  return {
    ...fake.probe,
    server: fake,
    options: fake.tenant,
    lines: (buyId) => fake.probe.holdings(buyId).lines,
    [Symbol.asyncDispose]: () => fake.close(),
  };
}

async function adManager(): Promise<Vendor> {
  const fake = await startFakeAdManager();
  return {
    server: fake,
    options: {
      adapterConfig: { googleAdManager: fake.connection },
      secrets: fake.secrets,
      tenant: { products: [displayProduct({ adUnitIds: [AD_UNIT] })] },
    },
    lines: (buyId) =>
      fake.network.orders
        .filter(({ displayName }) => displayName.includes(buyId))
        .flatMap(fake.lineItemsOf)
        .map(({ name, serving, creatives }) => ({ id: lastId(name), serving, creativeIds: creatives })),
    writes: () => fake.writes().length,
    deliver: (id, day, impressions) => fake.deliver(id, { day, impressions }),
    pause: (id) => void (fake.stored(id).held.paused = true),
    [Symbol.asyncDispose]: () => fake.close(),
  };
}

export const VENDORS: Record<string, () => Promise<Vendor>> = {
  Kevel: async () => vendorOf(await startKevel()),
  'Ad Manager': adManager,
  Broadstreet: async () => vendorOf(await startBroadstreet({ timeZone: 'America/New_York' })),
};

/** Ad Manager downloads a creative's image. */
const cdn = createServer((_, response) =>
  response
    .writeHead(200, { 'content-type': 'image/png' })
    .end(Buffer.from('\x89PNG\r\n\x1a\n a picture', 'latin1')),
).unref();
await once(cdn.listen(0, '127.0.0.1'), 'listening');

export function picture(id: string) {
  const { assets } = banner();
  const url = `http://127.0.0.1:${(cdn.address() as AddressInfo).port}/${id}.png`;
  return banner({
    creative_id: id,
    name: `Picture ${id}`,
    assets: { ...assets, image_main: { ...assets.image_main, url } },
  });
}

export const showing = (id = 'first', changes: object = {}) =>
  displayPackage({ creatives: [picture(id)], ...changes });

export const liveOrder = (changes: object = {}) => order({ packages: [showing()], ...changes });

/** Moves this process's clock on, for the rest of the test. */
export function anHourLater() {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3_600_000, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
}

/** A tenant whose database can be backed up and restored, on an ad server that goes on regardless. */
export async function restorableTenant(vendor?: Vendor, changes: TestAgentOptions = {}) {
  const [server, database] = [inject('postgresUrl'), await createDatabase()];
  const backup = `backup_${randomBytes(6).toString('hex')}`;
  const start = (more: TestAgentOptions = {}) =>
    startTestAgent({
      ...vendor?.options,
      ...changes,
      ...more,
      tenant: { ...vendor?.options.tenant, ...changes.tenant, ...more.tenant },
      database,
    });
  let seller = await start();
  const admin = (route: string, body?: object) => adminAt(seller.url).call(route, body);
  const atRest = () =>
    expect.poll(() => database.query("SELECT kind FROM jobs WHERE lane LIKE 'buy:%'")).toEqual([]);

  async function findings(): Promise<any[]> {
    await atRest();
    const pages = [await admin('POST /reconcile', { limit: 2 })];
    while (pages.at(-1).next)
      pages.push(await admin('POST /reconcile', { limit: 2, cursor: pages.at(-1).next }));
    expect(pages.flatMap(({ unchecked }) => unchecked)).toEqual([]);
    return pages.flatMap(({ items }) => items);
  }

  return {
    get seller() {
      return seller;
    },
    admin,
    atRest,
    findings,
    call: (tool: string, request: object) => seller.call(tool, request),
    refusal: (tool: string, request: object) => seller.refusal(tool, request),
    refused: (route: string, body?: object) => adminAt(seller.url).refusal(route, body),
    read: async (id: string, account: object = ACCOUNT) =>
      (await seller.call('get_media_buys', { account, media_buy_ids: [id] })).media_buys[0],
    /** The one finding that there is. */
    async finding() {
      const all = await findings();
      expect(all).toHaveLength(1);
      return all[0];
    },
    async backUp() {
      await atRest();
      // The sweep that runs at start would otherwise adopt drift before a test has seen it.
      await expect
        .poll(() =>
          database.query("SELECT FROM jobs WHERE kind = 'sweep-drift' AND lease IS NULL AND run_at > now()"),
        )
        .toHaveLength(1);
      await seller.stop();
      await query(server, `CREATE DATABASE ${backup} TEMPLATE ${database.name}`);
      seller = await start();
    },
    async restore(more?: TestAgentOptions) {
      await atRest();
      await seller.stop();
      await database.drop();
      await query(server, `CREATE DATABASE ${database.name} TEMPLATE ${backup}`);
      seller = await start(more);
    },
    async [Symbol.asyncDispose]() {
      await seller.stop();
      await database.drop();
      await query(server, `DROP DATABASE IF EXISTS ${backup}`);
    },
  };
}

export type RestorableTenant = Awaited<ReturnType<typeof restorableTenant>>;

/** An order through an account that no backup knows. */
export const NEWCOMER = { brand: ACCOUNT.brand, operator: 'newcomer.example' };
export const newcomersOrder = (changes: object = {}) =>
  order({ account: NEWCOMER, packages: [showing('theirs')], ...changes });

/** Books a buy that serves, and takes the backup. */
export async function backedUpBuy(tenant: RestorableTenant, changes: object = {}) {
  const buy = await tenant.call('create_media_buy', liveOrder(changes));
  await tenant.backUp();
  return { media_buy_id: buy.media_buy_id as string, package_id: buy.packages[0].package_id as string };
}
