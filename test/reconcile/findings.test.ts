import { describe, expect, test } from 'vitest';
import { connectAdapter } from '../../agent/adapters/connect.ts';
import { dayOf } from '../../agent/model/calendar.ts';
import { audited } from '../support/audit.ts';
import { ACCOUNT, displayPackage, inDays, write } from '../support/buyer.ts';
import { testConfig } from '../support/tenant.ts';
import {
  anHourLater,
  backedUpBuy,
  liveOrder,
  NEWCOMER,
  newcomersOrder,
  picture,
  restorableTenant,
  showing,
  VENDORS,
} from './restore.ts';
import type { Vendor } from './restore.ts';

/** The vendor's adapter as it was released, which makes plain ids. */
async function withoutReconciler({ options }: Vendor) {
  const { adapter, server } = await connectAdapter(testConfig(options));
  return { adapter: { adapter, server: { ...server, reconciler: undefined } } };
}

describe.each(Object.keys(VENDORS))('%s', (name) => {
  const startVendor = VENDORS[name]!;

  test('[reconcile.unknown-order] an order made after the backup is listed, and adopted as the buy that it was', async () => {
    await using vendor = await startVendor();
    await using tenant = await restorableTenant(vendor);
    await backedUpBuy(tenant);
    const packages = [showing(), showing('first', { budget: 1000.01, pacing: 'asap' })];
    const made = await tenant.call('create_media_buy', liveOrder({ packages, po_number: 'PO 7' }));
    const { media_buy_id } = made;
    await tenant.restore();

    const writes = vendor.writes();
    const finding = await tenant.finding();
    expect(finding).toMatchObject({ kind: 'unknown_order', mediaBuyId: media_buy_id, serving: true });
    expect(finding).toMatchObject({ actions: ['adopt', 'stop'], needs: [], unproven: false });
    expect(await tenant.admin(`POST /reconcile/${finding.id}/adopt`)).toEqual({ applied: true });
    expect(await tenant.findings()).toEqual([]);
    expect(vendor.writes()).toBe(writes);

    const buy = await tenant.read(media_buy_id);
    expect(buy.packages).toMatchObject(
      made.packages.map(({ package_id, product_id, pricing_option_id, pacing }: any) => ({
        package_id,
        product_id,
        pricing_option_id,
        pacing,
        creative_assignments: [{ creative_id: 'first' }],
      })),
    );
    // Only Kevel holds a budget. The others hold the 80,000 impressions that it buys.
    expect(buy.total_budget).toBe(name === 'Kevel' ? 6000.01 : 6000);
    expect(await tenant.admin(`GET /media-buys/${media_buy_id}`)).toMatchObject({ poNumber: 'PO 7' });
    const asRival = await tenant.seller.as('rival').call('get_media_buys', { media_buy_ids: [media_buy_id] });
    expect(asRival.media_buys).toEqual([]);
    expect((await audited(tenant.seller, 'reconcile.adopted'))[0]).toMatchObject({
      principal: { id: 'admin-token' },
      details: { mediaBuyId: media_buy_id, kind: 'unknown_order' },
    });

    // Ad Manager starts a line two minutes after it is booked, and until then nothing is reported.
    anHourLater();
    const today = dayOf(Date.now(), tenant.seller.agent.config.timeZone);
    vendor.deliver(vendor.lines(media_buy_id)[0]!.id, today, 8000);
    await tenant.call(
      'update_media_buy',
      write({ media_buy_id, packages: [{ package_id: buy.packages[0].package_id, budget: 6000 }] }),
    );
    const report = await tenant.call('get_media_buy_delivery', {
      account: ACCOUNT,
      media_buy_ids: [media_buy_id],
    });
    expect(report.media_buy_deliveries[0].totals).toMatchObject({ impressions: 8000, spend: 100 });
    await tenant.call('update_media_buy', write({ media_buy_id, paused: true }));
    expect(vendor.lines(media_buy_id)).toMatchObject([{ serving: false }, { serving: false }]);
  });

  test('[reconcile.no-guess] a flat rate and a bid are adopted at the prices that they were sold at', async () => {
    await using vendor = await startVendor();
    const [product] = vendor.options.tenant!.products as object[];
    const pricing = [
      { id: 'flat', model: 'flat_rate', currency: 'USD', fixedPrice: 1000 },
      { id: 'auction', model: 'cpm', currency: 'USD', floorPrice: 2 },
    ];
    const products = [{ ...product, deliveryType: 'NonGuaranteed', pricing }];
    await using tenant = await restorableTenant(vendor, { tenant: { products } });
    await tenant.call('sync_creatives', write({ creatives: [picture('first')] }));
    await tenant.backUp();
    const packages = [
      showing('first', { pricing_option_id: 'flat', budget: 1000 }),
      showing('first', { pricing_option_id: 'auction', bid_price: 7 }),
    ];
    const made = await tenant.call('create_media_buy', liveOrder({ packages }));
    await tenant.restore();
    anHourLater();
    const flat = vendor.lines(made.media_buy_id)[0]!.id;
    vendor.deliver(flat, dayOf(Date.now(), tenant.seller.agent.config.timeZone), 500);
    vendor.pause(flat);

    const { id, needs } = await tenant.finding();
    const facts = name === 'Broadstreet' ? { [`${made.packages[1].package_id}.price`]: '7' } : {};
    expect(needs.map((need: any) => need.name)).toEqual(Object.keys(facts));
    await tenant.admin(`POST /reconcile/${id}/adopt`, { facts });
    expect(await tenant.findings()).toEqual([]);
    expect((await tenant.read(made.media_buy_id)).packages).toMatchObject([
      { pricing_option_id: 'flat', budget: 1000, paused: true },
      { pricing_option_id: 'auction', budget: 5000, bid_price: 7 },
    ]);
    const report = await tenant.call('get_media_buy_delivery', {
      account: ACCOUNT,
      media_buy_ids: [made.media_buy_id],
    });
    expect(report.media_buy_deliveries[0].totals.spend).toBeGreaterThan(0);
  });

  test('[reconcile.unknown-line] of two packages added after the backup, one is adopted and one stopped', async () => {
    await using vendor = await startVendor();
    await using tenant = await restorableTenant(vendor);
    const { media_buy_id } = await backedUpBuy(tenant);
    const add = (budget: number) => write({ media_buy_id, new_packages: [showing('first', { budget })] });
    const [kept, unwanted] = [add(2000), add(3000)];
    const [{ package_id }] = (await tenant.call('update_media_buy', kept)).affected_packages;
    await tenant.call('update_media_buy', unwanted);
    await tenant.restore();

    const [first, second, ...others] = await tenant.findings();
    expect([first, second, ...others]).toMatchObject([
      { kind: 'unknown_line', packageId: package_id },
      { kind: 'unknown_line' },
    ]);
    await tenant.admin(`POST /reconcile/${first.id}/adopt`);
    await tenant.admin(`POST /reconcile/${second.id}/stop`);
    expect(await tenant.findings()).toEqual([]);
    expect(await tenant.read(media_buy_id)).toMatchObject({
      total_budget: 7000,
      packages: [{}, { package_id }],
    });

    expect(await tenant.call('update_media_buy', kept)).toMatchObject({
      affected_packages: [{ package_id }],
    });
    expect(await tenant.refusal('update_media_buy', unwanted)).toMatchObject({ code: 'IDEMPOTENCY_EXPIRED' });
    expect(vendor.lines(media_buy_id).map(({ serving }) => serving)).toEqual([true, true, false]);
    await tenant.call(
      'update_media_buy',
      write({ media_buy_id, packages: [{ package_id, canceled: true }] }),
    );
    expect(vendor.lines(media_buy_id).map(({ serving }) => serving)).toEqual([true, false, false]);
  });

  test('[reconcile.creatives] creatives swapped after the backup are adopted, or stopped when the library lost them', async () => {
    await using vendor = await startVendor();
    await using tenant = await restorableTenant(vendor);
    await tenant.call('sync_creatives', write({ creatives: [picture('second')] }));
    const { media_buy_id, package_id } = await backedUpBuy(tenant);
    const swap = {
      package_id,
      creative_assignments: [{ creative_id: 'second' }],
      creatives: [picture('third')],
    };
    await tenant.call('update_media_buy', write({ media_buy_id, packages: [swap] }));
    await tenant.restore();

    const findings = await tenant.findings();
    const about = (text: string) => findings.find(({ summary }) => summary.includes(text));
    const [missing, known, lost] = [about('creative first'), about('Picture second'), about('Picture third')];
    expect(findings).toHaveLength(3);
    expect(missing).toMatchObject({ kind: 'missing_creative', actions: ['adopt'] });
    expect(known).toMatchObject({ kind: 'unknown_creative', actions: ['adopt', 'stop'] });
    expect(lost).toMatchObject({ kind: 'unknown_creative', actions: ['stop'] });
    expect(await tenant.refused(`POST /reconcile/${lost.id}/adopt`)).toMatchObject({
      status: 409,
      message: lost.obstacle,
    });
    await tenant.admin(`POST /reconcile/${known.id}/adopt`);
    await tenant.admin(`POST /reconcile/${missing.id}/adopt`);
    await tenant.admin(`POST /reconcile/${lost.id}/stop`);
    expect(await tenant.findings()).toEqual([]);
    expect((await tenant.read(media_buy_id)).packages[0].creative_assignments).toMatchObject([
      { creative_id: 'second' },
    ]);
    expect(vendor.lines(media_buy_id)).toMatchObject([{ serving: true, creativeIds: [expect.any(String)] }]);
  });

  test('[reconcile.changed] a budget raised after the backup is adopted, and only as the person saw it', async () => {
    await using vendor = await startVendor();
    await using tenant = await restorableTenant(vendor);
    const { media_buy_id, package_id } = await backedUpBuy(tenant);
    await tenant.call('update_media_buy', write({ media_buy_id, packages: [{ package_id, budget: 8000 }] }));
    await tenant.restore();

    const seen = await tenant.finding();
    expect(seen).toMatchObject({ kind: 'changed', summary: expect.stringContaining('8000 USD') });
    vendor.pause(vendor.lines(media_buy_id)[0]!.id);
    expect(await tenant.refused(`POST /reconcile/${seen.id}/adopt`)).toMatchObject({ status: 409 });
    expect(await tenant.admin(`POST /reconcile/${(await tenant.finding()).id}/adopt`)).toEqual({
      applied: true,
    });
    expect(await tenant.read(media_buy_id)).toMatchObject({ total_budget: 8000 });
    expect(await tenant.findings()).toEqual([]);
  });

  test('[reconcile.still-serving] a buy that the books hold as completed, and that still serves, can only be stopped', async () => {
    await using vendor = await startVendor();
    await using tenant = await restorableTenant(vendor);
    const { media_buy_id } = await tenant.call('create_media_buy', liveOrder());
    // As if the backup's flight had ended, and the buy been extended since.
    await tenant.seller.database.query(
      `UPDATE media_buys SET status = 'completed', next_status_at = NULL, document = document || '{"status": "completed"}'`,
    );
    const finding = await tenant.finding();
    expect(finding).toMatchObject({ kind: 'still_serving', actions: ['stop'] });
    await tenant.admin(`POST /reconcile/${finding.id}/stop`);
    expect(vendor.lines(media_buy_id)).toMatchObject([{ serving: false }]);
    expect(await tenant.findings()).toEqual([]);
  });

  test("[reconcile.other-tenants] a namesake tenant's orders on the same account are never listed or taken over", async () => {
    await using vendor = await startVendor();
    await using tenant = await restorableTenant(vendor);
    await using other = await restorableTenant(vendor, { namespace: 'staging' });
    const request = liveOrder();
    const theirs = await other.call('create_media_buy', request);
    expect(await tenant.admin('POST /reconcile')).toMatchObject({ items: [], otherTenants: 1 });
    await other.backUp();
    const lost = await other.call('create_media_buy', liveOrder());
    await other.restore();
    expect(
      await tenant.refused(`POST /reconcile/${(await other.finding()).id}/stop`, { ours: true }),
    ).toMatchObject({ status: 409 });

    const ours = await tenant.call('create_media_buy', request);
    expect([theirs.media_buy_id, lost.media_buy_id]).not.toContain(ours.media_buy_id);
    expect(vendor.lines('').map(({ serving }) => serving)).toEqual([true, true, true]);
  });

  test('[reconcile.released-markers] an order with a plain id is adopted only on the word and facts of staff', async () => {
    await using vendor = await startVendor();
    await using tenant = await restorableTenant(vendor, await withoutReconciler(vendor));
    await tenant.call('sync_creatives', write({ creatives: [picture('first')] }));
    await tenant.backUp();
    const { media_buy_id, packages } = await tenant.call('create_media_buy', liveOrder());
    const [{ package_id }] = packages;
    await tenant.restore({ adapter: undefined });

    const finding = await tenant.finding();
    const facts = {
      operator: ACCOUNT.operator,
      [`${package_id}.product`]: 'homepage-display',
      [`${package_id}.pricingOption`]: 'cpm-usd',
      ...(name === 'Broadstreet' && { [`${package_id}.price`]: '12.50' }),
    };
    expect(finding.unproven).toBe(true);
    expect(finding.needs.filter(({ optional }: any) => !optional).map((need: any) => need.name)).toEqual(
      Object.keys(facts),
    );
    const adopt = `POST /reconcile/${finding.id}/adopt`;
    expect(await tenant.refused(`POST /reconcile/${finding.id}/stop`)).toMatchObject({ status: 409 });
    expect(await tenant.refused(adopt, { facts })).toMatchObject({ status: 409 });
    expect(await tenant.refused(adopt, { ours: true })).toMatchObject({
      status: 400,
      message: expect.stringContaining('operator'),
    });
    await tenant.admin(adopt, { ours: true, facts });
    expect(await tenant.read(media_buy_id)).toMatchObject({ total_budget: 5000, packages: [{ package_id }] });
    expect(await tenant.findings()).toEqual([]);
  });

  test('[reconcile.stop] a stop that the ad server interrupts is finished, and the order is not booked again', async () => {
    await using vendor = await startVendor();
    await using tenant = await restorableTenant(vendor);
    await tenant.backUp();
    const request = liveOrder({ packages: [showing(), showing()] });
    const { media_buy_id } = await tenant.call('create_media_buy', request);
    await tenant.restore();

    const { id } = await tenant.finding();
    vendor.server.failOnce(
      'dropAfter',
      ({ method, path }) => method === 'PUT' || path.endsWith('batchPause'),
    );
    await tenant.admin(`POST /reconcile/${id}/stop`);
    expect(vendor.server.requests.some(({ fault }) => fault)).toBe(true);
    expect(await tenant.findings()).toEqual([]);
    expect(await audited(tenant.seller, 'reconcile.stopped')).toMatchObject([
      { details: { mediaBuyId: media_buy_id } },
    ]);
    expect(await tenant.refusal('create_media_buy', request)).toMatchObject({ code: 'IDEMPOTENCY_EXPIRED' });
    expect(vendor.lines('')).toMatchObject([{ serving: false }, { serving: false }]);
  });
});

test.each(['Kevel', 'Ad Manager'])(
  '[reconcile.no-guess] %s: a lost account and targeting are asked for, and checked',
  async (name) => {
    await using vendor = await VENDORS[name]!();
    await using tenant = await restorableTenant(vendor);
    await backedUpBuy(tenant);
    const targeting_overlay = { geo_countries: ['US'] };
    const made = await tenant.call(
      'create_media_buy',
      newcomersOrder({ packages: [showing('theirs', { targeting_overlay })] }),
    );
    await tenant.restore();

    const adopt = `POST /reconcile/${(await tenant.finding()).id}/adopt`;
    const targeting = `${made.packages[0].package_id}.targeting`;
    const facts = { operator: NEWCOMER.operator, [targeting]: JSON.stringify(targeting_overlay) };
    for (const [wrong, message] of [
      [{ operator: 'agency.example' }, 'do not name the account'],
      [{ [targeting]: undefined }, `supply ${targeting}`],
      [{ [targeting]: '{"geo_countries": "US"}' }, 'is not a targeting overlay'],
      [{ budget: '1' }, 'budget is not needed'],
    ] as const)
      expect(await tenant.refused(adopt, { facts: { ...facts, ...wrong } })).toMatchObject({
        status: 400,
        message: expect.stringContaining(message),
      });
    await tenant.admin(adopt, { facts });
    expect(await tenant.read(made.media_buy_id, NEWCOMER)).toMatchObject({
      packages: [{ targeting_overlay }],
    });
    expect(await tenant.read(made.media_buy_id, ACCOUNT)).toBeUndefined();
  },
);

test('[reconcile.changed] stopping a buy that only differs adopts the change, and holds the buy', async () => {
  await using vendor = await VENDORS.Kevel!();
  await using tenant = await restorableTenant(vendor);
  const { media_buy_id } = await backedUpBuy(tenant);
  const end_time = inDays(60);
  await tenant.call('update_media_buy', write({ media_buy_id, end_time }));
  await tenant.restore();
  await tenant.admin(`POST /reconcile/${(await tenant.finding()).id}/stop`);
  expect(await tenant.read(media_buy_id)).toMatchObject({ status: 'paused', end_time });
  expect(vendor.lines(media_buy_id)).toMatchObject([{ serving: false }]);
});

test('[reconcile.unknown-order] a request that waits for approval in the backup is closed by adopting its order', async () => {
  await using vendor = await VENDORS.Kevel!();
  await using tenant = await restorableTenant(vendor, { tenant: { approvals: { mediaBuys: 'Manual' } } });
  const { task_id } = await tenant.call('create_media_buy', liveOrder({ packages: [displayPackage()] }));
  await tenant.backUp();
  const [approval] = (await tenant.admin('GET /approvals')).items;
  await tenant.admin(`POST /approvals/${approval.id}/approve`);
  await tenant.restore();
  await tenant.admin(`POST /reconcile/${(await tenant.finding()).id}/adopt`);
  expect(await tenant.call('get_task_status', { task_id })).toMatchObject({ status: 'completed' });
  expect(await tenant.refused(`POST /approvals/${approval.id}/approve`)).toMatchObject({ status: 409 });
  expect(vendor.lines('')).toHaveLength(1);
});

test('[reconcile.blind-spots] what could not be seen is never taken for agreement', async () => {
  await using vendor = await VENDORS.Kevel!();
  await using released = await restorableTenant(vendor, await withoutReconciler(vendor));
  const { media_buy_id } = await released.call('create_media_buy', liveOrder());
  vendor.pause(vendor.lines(media_buy_id)[0]!.id);
  expect(await released.admin('POST /reconcile')).toMatchObject({
    items: [{ kind: 'changed' }],
    blindSpot: expect.stringContaining('cannot list what the ad server holds'),
  });
  await using tenant = await restorableTenant(vendor);
  vendor.server.faultFor = () => 'refuse';
  expect(await released.admin('POST /reconcile')).toMatchObject({
    checked: 0,
    unchecked: [{ mediaBuyId: media_buy_id }],
  });
  expect(await tenant.refused('POST /reconcile')).toMatchObject({ status: 503 });

  await using byHand = await restorableTenant(undefined, { adapterConfig: { manual: {} } });
  expect((await byHand.admin('POST /reconcile')).blindSpot).toContain('by hand');
});
