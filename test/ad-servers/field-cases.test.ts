import { afterAll, describe, expect, test } from 'vitest';
import { SYSTEM } from '../../agent/model/audit.ts';
import { decideApproval } from '../../agent/sales/booking/decide.ts';
import { inventoryStatus } from '../../agent/sales/catalogue/inventory.ts';
import { selectApprovals } from '../../agent/store/approvals.ts';
import { addDays, dayOf } from '../../index.ts';
import { adminAt } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';
import { ACCOUNT, banner, displayPackage, inDays, order, SANDBOX_ACCOUNT, write } from '../support/buyer.ts';
import { startBroadstreet } from './broadstreet/fake.ts';
import { startKevel } from './kevel/fake.ts';

const [kevel, broadstreet] = [await startKevel(), await startBroadstreet()];
afterAll(() => Promise.all([kevel.close(), broadstreet.close()]));

const VENDORS = [
  {
    name: 'Kevel',
    fake: kevel,
    urlsOf: (id: string) => {
      const { ImageLink, Url } = kevel.account.find('creative', id);
      return { image: ImageLink, click: Url };
    },
    geoRefusal: /US-HI/,
  },
  {
    name: 'Broadstreet',
    fake: broadstreet,
    urlsOf: (id: string) => {
      const { active_url, destination } = broadstreet.network.advertisements.find(
        (row) => row.id === Number(id),
      )!;
      return { image: active_url, click: destination };
    },
    geoRefusal: /geo_regions/,
  },
];

const withBanner = (changes: object = {}) =>
  order({
    packages: [displayPackage({ creatives: [banner({ creative_id: crypto.randomUUID() })], ...changes })],
  });

describe.for(VENDORS)('on $name', async ({ fake, urlsOf, geoRefusal }) => {
  const start = (tenant: object = {}, adapterConfig: object = {}) =>
    startTestAgent({
      secrets: fake.tenant.secrets,
      tenant: { ...fake.tenant.tenant, ...tenant },
      adapterConfig: { ...fake.tenant.adapterConfig, ...adapterConfig },
    });
  const seller = await start();
  afterAll(() => seller.close());

  const { probe } = fake;
  const linesOf = (buy: any) => probe.holdings(buy.media_buy_id).lines;
  const update = (buy: any, changes: object, by = seller) =>
    by.call('update_media_buy', write({ media_buy_id: buy.media_buy_id, ...changes }));
  const read = async (buy: any, by = seller) =>
    (await by.call('get_media_buys', { account: ACCOUNT, media_buy_ids: [buy.media_buy_id] })).media_buys[0];

  test('[field.budget-reaches-ad-server] a raised budget shows in the read-back, in the total and on the ad server', async () => {
    const buy = await seller.call('create_media_buy', withBanner({ budget: 19_000 }));
    await update(buy, { packages: [{ package_id: buy.packages[0].package_id, budget: 30_000 }] });
    expect(await read(buy)).toMatchObject({ total_budget: 30_000, packages: [{ budget: 30_000 }] });
    expect(linesOf(buy)).toMatchObject([{ goal: 2_400_000, serving: true }]);
  });

  test('[field.end-reaches-ad-server] an end a week later moves the line', async () => {
    const buy = await seller.call('create_media_buy', withBanner());
    // Not in the hour that New York's clocks show twice.
    const end_time = `${inDays(37).slice(0, 10)}T17:00:00.000Z`;
    await update(buy, { end_time });
    expect(linesOf(buy)).toMatchObject([{ endTime: end_time }]);
  });

  test('[field.late-creative] a creative assigned after booking serves, with each URL in its own field', async () => {
    const buy = await seller.call('create_media_buy', order());
    expect(linesOf(buy)).toMatchObject([{ serving: false }]);
    const assignments = [{ creative_id: 'banner', package_id: buy.packages[0].package_id }];
    await seller.call('sync_creatives', write({ creatives: [banner()], assignments }));
    await expect.poll(() => linesOf(buy)).toMatchObject([{ serving: true }]);
    expect(linesOf(buy)[0]!.creativeIds.map(urlsOf)).toEqual([
      { image: 'https://cdn.acmeoutdoor.example/autumn.png', click: 'https://acmeoutdoor.example/autumn' },
    ]);
  });

  test('[field.manual-approval] a buy reaches the ad server only once approved, and can then be paused there', async () => {
    await using careful = await start({ approvals: { mediaBuys: 'Manual', creatives: 'Automatic' } });
    const writes = probe.writes();
    const { status, task_id } = await careful.call('create_media_buy', withBanner());
    expect([status, probe.writes()]).toEqual(['submitted', writes]);
    const [approval] = await selectApprovals(careful.agent.db, { status: 'waiting' }, 1);
    await decideApproval(careful.agent, approval!.id, { by: SYSTEM, approve: true });
    const task = () => careful.call('get_task_status', { task_id, include_result: true });
    await expect.poll(task).toMatchObject({ status: 'completed' });
    const buy = (await task()).result;
    expect(linesOf(buy)).toMatchObject([{ serving: true }]);
    await update(buy, { paused: true }, careful);
    expect(linesOf(buy)).toMatchObject([{ serving: false }]);
  });

  test('[field.cancel-stops-serving] a cancel stops the line, and a second is refused', async () => {
    const buy = await seller.call('create_media_buy', withBanner());
    await update(buy, { canceled: true });
    expect([(await read(buy)).status, linesOf(buy)]).toMatchObject(['canceled', [{ serving: false }]]);
    const again = await seller.refusal(
      'update_media_buy',
      write({ media_buy_id: buy.media_buy_id, canceled: true }),
    );
    expect(again.code).toBe('NOT_CANCELLABLE');
  });

  test('[field.sandbox-stays-off] a sandbox account makes no call to the ad server', async () => {
    await expect.poll(async () => (await inventoryStatus(seller.agent)).syncedAt).toBeDefined();
    // An earlier cancel has its last figures read.
    await expect
      .poll(() => seller.database.query("SELECT FROM jobs WHERE kind = 'read-delivery'"))
      .toEqual([]);
    // The connection check goes on whoever books.
    const calls = () => fake.requests.filter(({ path }) => !/\/(networks|priority\/51)$/.test(path)).length;
    const before = calls();
    const { media_buy_id } = await seller.call('create_media_buy', {
      ...withBanner(),
      account: SANDBOX_ACCOUNT,
    });
    await seller.call('update_media_buy', write({ account: SANDBOX_ACCOUNT, media_buy_id, paused: true }));
    await seller.call('get_media_buy_delivery', { account: SANDBOX_ACCOUNT, media_buy_ids: [media_buy_id] });
    expect(calls()).toBe(before);
  });

  test('[field.own-delivery] each of two buys reports its own delivery, for the dates asked', async () => {
    const buys = [
      await seller.call('create_media_buy', withBanner()),
      await seller.call('create_media_buy', withBanner()),
    ];
    const today = dayOf(Date.now(), 'America/New_York');
    for (const [index, buy] of buys.entries()) {
      probe.deliver(linesOf(buy)[0]!.id, today, 1000 * (index + 1));
      probe.deliver(linesOf(buy)[0]!.id, addDays(today, -1), 77);
    }
    const totals = async ({ media_buy_id }: any, start_date: string, end_date: string) =>
      (
        await seller.call('get_media_buy_delivery', {
          account: ACCOUNT,
          media_buy_ids: [media_buy_id],
          start_date,
          end_date,
        })
      ).media_buy_deliveries[0].totals;
    expect(await totals(buys[0], today, addDays(today, 1))).toMatchObject({ impressions: 1000, spend: 12.5 });
    expect(await totals(buys[1], today, addDays(today, 1))).toMatchObject({ impressions: 2000, spend: 25 });
    expect(await totals(buys[1], addDays(today, -9), addDays(today, -7))).toMatchObject({
      impressions: 0,
      spend: 0,
    });
  });

  test('[adapters.geo-by-name] a place that the ad server does not know is refused by name', async () => {
    const writes = probe.writes();
    const request = order({
      packages: [displayPackage({ targeting_overlay: { geo_regions: ['US-NY', 'US-HI'] } })],
    });
    expect((await seller.refusal('create_media_buy', request)).message).toMatch(geoRefusal);
    expect(probe.writes()).toBe(writes);
  });

  const isAssociation = ({ method, path }: any) =>
    method === 'POST' && /\d\/creative$|placements$/.test(path);

  test('[adapters.exactly-once] a lost answer books once, and a refusal leaves nothing serving', async () => {
    fake.failOnce('dropAfter', ({ method, path }) => method === 'POST' && /campaigns?$/.test(path));
    expect(linesOf(await seller.call('create_media_buy', withBanner()))).toMatchObject([{ serving: true }]);
    let associations = 0;
    fake.failOnce('refuse', (request) => isAssociation(request) && ++associations === 2);
    const creatives = [banner({ creative_id: 'first' })];
    const request = order({
      packages: [
        displayPackage({ creatives }),
        displayPackage({ creatives: [banner({ creative_id: 'second' })] }),
      ],
    });
    expect((await seller.refusal('create_media_buy', request)).message).toMatch(/injected fault/);
    const [buyId] = /mb_\w+/.exec(
      JSON.stringify(fake.requests.findLast(({ body }) => /mb_/.test(JSON.stringify(body ?? '')))!.body),
    )!;
    expect(probe.holdings(buyId).lines).toMatchObject([{ serving: false }, { serving: false }]);
  });

  test("[adapters.edits-are-seen] a pause made on the ad server reaches the buyer's view", async () => {
    await using watchful = await start({}, { sync: { driftSeconds: 1 } });
    const buy = await watchful.call('create_media_buy', withBanner());
    probe.pause(linesOf(buy)[0]!.id);
    await expect.poll(() => read(buy, watchful)).toMatchObject({ status: 'paused' });
    await expect(update(buy, { paused: false }, watchful)).rejects.toThrow('ACTION_NOT_ALLOWED');
    await adminAt(watchful.url).call(`POST /media-buys/${buy.media_buy_id}/resume`);
    expect(linesOf(buy)).toMatchObject([{ serving: true }]);
  });
});
