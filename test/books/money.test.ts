import { describe, expect, test } from 'vitest';
import { displayProduct } from '../ad-servers/display-product.ts';
import { decide, finished, readBack, update, updatePackage, waiting } from '../buys/buying.ts';
import { adminAt } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';
import { displayPackage, order } from '../support/buyer.ts';
import {
  at,
  controlTheClock,
  goTo,
  PRICING,
  productOn,
  publisherOn,
  reportOn,
  running,
  tag,
  VENDOR_NAMES,
} from './rig.ts';

controlTheClock();

const auction = { pricing_option_id: 'auction', bid_price: 20, budget: 10_000 };

describe.for(VENDOR_NAMES)('on %s', (name) => {
  test('[books.goal] [books.past-keeps-its-price] a lower bid buys only what the rest of the budget pays for', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book([auction]);
    const [line] = buy.lines;
    goTo(5.6);
    rig.serve(line, 4, 400_000);
    rig.serve(line, 5, 50_000);
    await rig.seller.call('update_media_buy', updatePackage(buy, { bid_price: 5 }));
    expect([rig.line(line).goal, await rig.spend(buy)]).toEqual([650_000, 9000]);
    rig.serve(line, 5, 100_000);
    expect(await rig.spend(buy)).toBe(9500);
    expect((await readBack(rig.seller, buy, { include_snapshot: true })).packages[0].snapshot.spend).toBe(
      9500,
    );
    // The new goal is not taken for an edit on the ad server.
    await rig.seller.call('update_media_buy', update(buy, { end_time: at(31) }));
    expect([rig.line(line).goal, (await readBack(rig.seller, buy)).total_budget]).toEqual([650_000, 10_000]);
  });

  test('[books.goal] a late report of dearer days lowers the goal', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book([auction]);
    const [line] = buy.lines;
    goTo(5.6);
    rig.serve(line, 3, 400_000);
    await rig.seller.call('update_media_buy', updatePackage(buy, { bid_price: 5 }));
    rig.serve(line, 4, 50_000);
    expect(await rig.spend(buy)).toBe(9000);
    await expect.poll(() => rig.line(line).goal).toBe(650_000);
  });

  test('[books.goal] free delivery that is restated away leaves the goal', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book([{ budget: 1000 }]);
    const [line] = buy.lines;
    goTo(3);
    rig.serve(line, 1, 150_000);
    await rig.seller.call('update_media_buy', updatePackage(buy, { budget: 2000 }));
    expect(rig.line(line).goal).toBe(250_000);
    rig.forgetDelivery();
    rig.serve(line, 1, 100_000);
    expect(await rig.spend(buy)).toBe(1000);
    await expect.poll(() => rig.line(line).goal).toBe(200_000);
  });

  test('[books.past-keeps-its-price] a flat rate keeps what it earned through an extension and a cancel', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book([{ pricing_option_id: 'flat', budget: 6000 }], {
      start_time: at(1),
      end_time: at(21),
    });
    goTo(14);
    for (let day = 1; day < 14; day++) rig.serve(buy.lines[0], day, 1000);
    await rig.seller.call('update_media_buy', update(buy, { end_time: at(224) }));
    goTo(15);
    rig.serve(buy.lines[0], 14, 1000);
    await rig.seller.call('update_media_buy', update(buy, { canceled: true }));
    goTo(40);
    // 13 of 20 days, and then one of the 210 over which the rest was spread.
    expect(await rig.spend(buy)).toBeCloseTo(3900 + 10, 0);
  });

  test('[books.within-budget] delivery past the budget is free, and stays free after a raise', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book([{ budget: 1000 }]);
    goTo(3);
    rig.serve(buy.lines[0], 1, 120_000);
    expect(await rig.spend(buy)).toBe(1000);
    await rig.seller.call('update_media_buy', updatePackage(buy, { budget: 2000 }));
    expect([await rig.spend(buy), rig.line(buy.lines[0]).goal]).toEqual([1000, 220_000]);
  });

  test('[books.spent-money-stays] money that was spent cannot be moved, though no report was read', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book([{ budget: 90_000 }, { budget: 10_000 }]);
    goTo(5);
    rig.serve(buy.lines[0], 3, 8_900_000);
    const packages = [1000, 99_000].map((budget, index) => ({
      package_id: buy.packages[index].package_id,
      budget,
    }));
    expect(await rig.seller.refusal('update_media_buy', update(buy, { packages }))).toMatchObject({
      code: 'BUDGET_TOO_LOW',
      field: 'packages[0].budget',
    });
    expect(buy.lines.map((line: string) => rig.line(line).goal)).toEqual([9_000_000, 1_000_000]);
  });

  test.for([
    [9_900_000, 'submitted'],
    [100_000, 'completed'],
  ] as const)(
    '[books.committed] a package that served %i is swapped for another: %s',
    async ([impressions, status]) => {
      await using rig = await publisherOn(name);
      const buy = await rig.book([{ budget: 99_000 }]);
      goTo(5);
      rig.serve(buy.lines[0], 3, impressions);
      const swap = {
        ...updatePackage(buy, { canceled: true }),
        new_packages: [displayPackage({ budget: 99_000 })],
      };
      expect((await rig.seller.call('update_media_buy', swap)).status).toBe(status);
    },
  );

  test("[books.past-keeps-its-price] a change of the tenant's zone moves no day", async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book();
    goTo(3);
    rig.serve(buy.lines[0], 1, 100_000);
    const before = await reportOn(rig.seller, buy);
    await rig.restart({ tenant: { timeZone: 'Pacific/Auckland' } });
    const after = await reportOn(rig.seller, buy);
    expect([after.totals.spend, after.daily_breakdown]).toEqual([1000, before.daily_breakdown]);
  });

  test('[books.falls-are-recorded] a restatement and a credit each lower what is owed, and each is an entry', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book();
    goTo(3);
    rig.serve(buy.lines[0], 1, 100_000);
    expect(await rig.spend(buy)).toBe(1000);
    rig.forgetDelivery();
    rig.serve(buy.lines[0], 1, 90_000);
    expect(await rig.spend(buy)).toBe(900);
    const [route, packageId] = [`/media-buys/${buy.media_buy_id}`, buy.packages[0].package_id];
    const credit = (amount: number) => ({ packageId, amount, reason: 'Wrong page.' });
    expect((await rig.staff().refusal(`POST ${route}/adjustments`, credit(901))).message).toContain(
      'only 900 USD',
    );
    await rig.staff().call(`POST ${route}/adjustments`, credit(150));
    rig.serve(buy.lines[0], 2, 10_000);
    expect(await rig.spend(buy)).toBe(850);
    expect((await rig.staff().call(`GET ${route}`)).entries).toMatchObject([
      { kind: 'adjustment', amount: { amount: '-150' }, reason: 'Wrong page.' },
      { kind: 'restatement', amount: { amount: '-100' }, day: '2031-06-02' },
    ]);
  });
});

test('[books.committed] a package that had ended counts again when it is extended', async () => {
  await using rig = await publisherOn('kevel');
  const buy = await rig.book([{ budget: 90_000, end_time: at(5) }, { budget: 1000 }]);
  goTo(6);
  const added = await rig.seller.call(
    'update_media_buy',
    update(buy, { new_packages: [displayPackage({ budget: 90_000 })] }),
  );
  const revived = await rig.seller.call('update_media_buy', updatePackage(buy, { end_time: at(20) }));
  expect([added.status, revived.status]).toEqual(['completed', 'submitted']);
});

test.for([
  ['dearer', { pricing: [{ ...PRICING[0], fixedPrice: 14 }] }, 'now costs 14 USD'],
  ['expired', { expiresAt: at(-1) }, 'no longer on sale'],
  ['gone', { id: 'another' }, 'no longer on sale'],
] as const)(
  '[books.raise-is-new-business] a raise on a product that is %s waits, and a cut does not',
  async ([, changes, reason]) => {
    await using rig = await publisherOn('kevel');
    const buy = await rig.book();
    await rig.restart({ tenant: { products: [productOn(rig.settings, changes)] } });
    expect((await rig.seller.call('update_media_buy', updatePackage(buy, { budget: 4000 }))).status).toBe(
      'completed',
    );
    const raise = await rig.seller.call('update_media_buy', updatePackage(buy, { budget: 4500 }));
    expect((await waiting(rig.seller)).details.reason).toContain(reason);
    await decide(rig.seller, 'approve');
    expect((await finished(rig.seller, raise)).result.total_budget).toBe(4500);
  },
);

test('[books.earlier-release] rows and edits that release 0.1 writes are taken in, and reprice nothing', async () => {
  await using rig = await publisherOn('kevel');
  const buy = await rig.book([auction]);
  const { query } = rig.seller.database;
  goTo(3);
  rig.serve(buy.lines[0], 1, 100_000);
  expect(await rig.spend(buy)).toBe(2000);
  // As it lowers the bid, and then stores a report at that bid.
  await query(
    `UPDATE media_buys SET document = jsonb_set(document, '{packages,0,bid,amount}', '"5"') || $1`,
    [{ updatedAt: at(3) }],
  );
  expect(await query('UPDATE delivery SET spend = 500 RETURNING spend')).toEqual([{ spend: '2000' }]);
  await query('UPDATE delivery SET spend = 550, impressions = 110000');
  await query(`INSERT INTO delivery VALUES ($1, $2, '2031-06-04', 10000, 50, 'USD', '{}')`, [
    buy.media_buy_id,
    buy.packages[0].package_id,
  ]);
  goTo(4.9);
  expect((await rig.staff().call(`GET /media-buys/${buy.media_buy_id}`)).spend.amount).toBe('2250');
  rig.serve(buy.lines[0], 3, 20_000);
  expect(await rig.spend(buy)).toBe(2100);
});

test('[books.make-believe] a dry run on manual can be reported on and canceled once dryRun is off', async () => {
  const tenant = { products: [productOn({ placements: ['Front page'] })] };
  await using dry = await startTestAgent({ adapterConfig: { manual: {}, dryRun: true }, tenant });
  const buy = await dry.call('create_media_buy', running());
  await dry.stop();
  await using live = await startTestAgent({ adapterConfig: { manual: {} }, tenant, database: dry.database });
  goTo(10);
  expect((await live.call('get_media_buy_delivery')).media_buy_deliveries).toMatchObject([
    { dry_run: true, totals: { spend: 0 } },
  ]);
  expect(await live.call('update_media_buy', update(buy, { canceled: true }))).toMatchObject({
    media_buy_status: 'canceled',
    dry_run: true,
  });
});

test("[books.make-believe] the simulator's spend says what it is, and is in no total once there is an ad server", async () => {
  await using mock = await startTestAgent({ tenant: { products: [productOn({})] } });
  const buy = await mock.call('create_media_buy', running());
  goTo(15);
  await mock.agent.jobs.enqueue(mock.agent.db, 'read-delivery', { buyId: buy.media_buy_id });
  await expect
    .poll(async () => Number((await adminAt(mock.url).call('GET /overview')).delivered.spend.amount))
    .toBeGreaterThan(2000);
  await mock.stop();
  const tenant = { products: [productOn({ placements: ['Front page'] })] };
  await using live = await startTestAgent({ adapterConfig: { manual: {} }, tenant, database: mock.database });
  const report = await live.call('get_media_buy_delivery');
  expect([report.media_buy_deliveries[0].simulated, report.aggregated_totals.spend]).toEqual([true, 0]);
  expect((await adminAt(live.url).call('GET /overview')).delivered.spend.amount).toBe('0');
});

test('[books.whole-coins] a budget is rounded down to what can be paid, and the answer says so', async () => {
  const products = [
    { ...displayProduct({}), pricing: [{ id: 'cpm-usd', model: 'cpm', currency: 'JPY', fixedPrice: 500 }] },
  ];
  await using seller = await startTestAgent({ tenant: { products } });
  const buy = await seller.call(
    'create_media_buy',
    order({ packages: [displayPackage({ budget: 1000.5 })] }),
  );
  expect(buy).toMatchObject({
    total_budget: 1000,
    message: expect.stringContaining('rounded down to 1000 JPY'),
  });
  expect((await seller.call('update_media_buy', updatePackage(buy, { budget: 2000.9 }))).total_budget).toBe(
    2000,
  );
});

test('[books.goal] of impressions and a budget, whichever binds first is the goal', async () => {
  await using rig = await publisherOn('kevel');
  await rig.restart({
    tenant: { products: [productOn(rig.settings, { pricing: [{ ...PRICING[0], fixedPrice: 9 }] })] },
  });
  const buy = await rig.book([
    { impressions: 345_678, budget: 3111.1, creatives: [tag()] },
    { impressions: 345_678, budget: 4000 },
  ]);
  expect(buy.lines.map((line: string) => rig.line(line).goal)).toEqual([345_677, 345_678]);
  expect(buy.message).toContain('pays for 345677 impressions');
});

test('[books.make-believe] a simulated buy that gained a package under another adapter can be read on the simulator again', async () => {
  const simulated = { tenant: { products: [productOn({})] } };
  await using first = await startTestAgent(simulated);
  const buy = await first.call('create_media_buy', running());
  await first.stop();
  const { database } = first;
  const tenant = { products: [productOn({ placements: ['Front page'] })] };
  await using other = await startTestAgent({ adapterConfig: { manual: {} }, tenant, database });
  await other.call('update_media_buy', update(buy, { new_packages: [displayPackage()] }));
  await other.stop();
  await using again = await startTestAgent({ ...simulated, database });
  goTo(15);
  const [report] = (await again.call('get_media_buy_delivery')).media_buy_deliveries;
  expect(report.by_package).toHaveLength(2);
  expect(report.totals.spend).toBeGreaterThan(2000);
});
