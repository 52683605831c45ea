import { describe, expect, test } from 'vitest';
import { GENERATED_ID, newId } from '../../agent/model/ids.ts';
import { displayPackage, inDays, write } from '../support/buyer.ts';
import {
  anHourLater,
  backedUpBuy,
  liveOrder,
  picture,
  restorableTenant,
  showing,
  VENDORS,
} from './restore.ts';

const BY_HAND = { tenant: { approvals: { mediaBuys: 'Manual' } } };

describe.each(Object.keys(VENDORS))('%s', (name) => {
  const startVendor = VENDORS[name]!;

  test('[reconcile.retried-booking] a retry gets its first ids, before a reconcile and after one, and writes nothing', async () => {
    await using vendor = await startVendor();
    await using tenant = await restorableTenant(vendor);
    await backedUpBuy(tenant);
    const [early, late] = [liveOrder(), liveOrder()];
    const made = [await tenant.call('create_media_buy', early), await tenant.call('create_media_buy', late)];
    const ids = made.map(({ media_buy_id, packages: [{ package_id }] }) => ({
      media_buy_id,
      packages: [{ package_id }],
    }));
    vendor.pause(vendor.lines(made[0].media_buy_id)[0]!.id);
    // It was approved if it is there, so it must not wait again.
    await tenant.restore(BY_HAND);
    const writes = vendor.writes();

    for (let tries = 0; tries < 2; tries++)
      expect(await tenant.call('create_media_buy', early)).toMatchObject(ids[0]!);
    await tenant.admin(`POST /reconcile/${(await tenant.finding()).id}/adopt`);
    expect(await tenant.call('create_media_buy', late)).toMatchObject({ ...ids[1], replayed: true });
    expect(await tenant.findings()).toEqual([]);
    expect(vendor.writes()).toBe(writes);
    expect(vendor.lines('').map(({ serving }) => serving)).toEqual([true, false, true]);
    expect(await tenant.read(made[0].media_buy_id)).toMatchObject({
      status: 'paused',
      packages: [{ creative_assignments: [{ creative_id: 'first' }] }],
    });
  });

  test('[reconcile.retry-differs] a retry that asks for something else is refused, and the first request still works', async () => {
    await using vendor = await startVendor();
    await using tenant = await restorableTenant(vendor);
    const { media_buy_id } = await backedUpBuy(tenant);
    const [create, update] = [liveOrder(), write({ media_buy_id, new_packages: [showing()] })];
    const made = await tenant.call('create_media_buy', create);
    const {
      affected_packages: [{ package_id }],
    } = await tenant.call('update_media_buy', update);
    await tenant.restore();

    const more = [showing('first', { budget: 9000 })];
    const conflict = { code: 'IDEMPOTENCY_CONFLICT' };
    for (let tries = 0; tries < 2; tries++) {
      expect(await tenant.refusal('create_media_buy', { ...create, packages: more })).toMatchObject(conflict);
      expect(await tenant.refusal('update_media_buy', { ...update, new_packages: more })).toMatchObject(
        conflict,
      );
    }
    expect(await tenant.call('create_media_buy', create)).toMatchObject({ media_buy_id: made.media_buy_id });
    expect(await tenant.call('update_media_buy', update)).toMatchObject({
      total_budget: 10_000,
      affected_packages: [{ package_id }],
    });
    expect(vendor.lines('').map(({ serving }) => serving)).toEqual([true, true, true]);
    expect(await tenant.findings()).toEqual([]);
  });

  test('[reconcile.retried-booking] a retry does not bring back what was canceled after the backup', async () => {
    await using vendor = await startVendor();
    await using tenant = await restorableTenant(vendor);
    const { media_buy_id } = await backedUpBuy(tenant);
    const [create, update] = [liveOrder(), write({ media_buy_id, new_packages: [showing()] })];
    const made = await tenant.call('create_media_buy', create);
    await tenant.call('update_media_buy', write({ media_buy_id: made.media_buy_id, canceled: true }));
    const {
      affected_packages: [{ package_id }],
    } = await tenant.call('update_media_buy', update);
    await tenant.call(
      'update_media_buy',
      write({ media_buy_id, packages: [{ package_id, canceled: true }] }),
    );
    await tenant.restore();
    for (let tries = 0; tries < 2; tries++) {
      expect(await tenant.refusal('create_media_buy', create)).toMatchObject({ code: 'IDEMPOTENCY_EXPIRED' });
      expect(await tenant.refusal('update_media_buy', update)).toMatchObject({ code: 'IDEMPOTENCY_EXPIRED' });
    }
    expect(vendor.lines('').map(({ serving }) => serving)).toEqual([true, false, false]);
  });

  test('[reconcile.failed-key] the key of a request that failed halfway can be used again', async () => {
    await using vendor = await startVendor();
    await using tenant = await restorableTenant(vendor);
    const refuseAssociation = () =>
      vendor.server.failOnce(
        'refuse',
        ({ method, path }) =>
          method === 'POST' && /flight\/\d+\/creative$|-\/creatives|placements/.test(path),
      );
    const create = liveOrder();
    refuseAssociation();
    await tenant.refusal('create_media_buy', create);
    const { media_buy_id } = await tenant.call('create_media_buy', create);
    const update = write({ media_buy_id, new_packages: [showing()] });
    refuseAssociation();
    await tenant.refusal('update_media_buy', update);
    await tenant.call('update_media_buy', update);
    expect(vendor.lines(media_buy_id).filter(({ serving }) => serving)).toHaveLength(2);
    expect(vendor.lines('').filter(({ serving }) => serving)).toHaveLength(2);
    expect(await tenant.findings()).toEqual([]);
  });
});

test('[reconcile.retry-differs] a booking that was cut short waits for approval again, and ends with one order', async () => {
  await using vendor = await VENDORS.Kevel!();
  await using tenant = await restorableTenant(vendor);
  await tenant.backUp();
  const request = liveOrder({ packages: [displayPackage(), displayPackage()] });
  const { media_buy_id } = await tenant.call('create_media_buy', request);
  const { account } = vendor.server as any;
  account.tables.flight.delete(Number(vendor.lines(media_buy_id)[1]!.id));
  await tenant.restore(BY_HAND);

  const { task_id } = await tenant.call('create_media_buy', request);
  await tenant.admin(`POST /approvals/${(await tenant.admin('GET /approvals')).items[0].id}/approve`);
  await expect.poll(() => tenant.call('get_task_status', { task_id })).toMatchObject({ status: 'completed' });
  expect(await tenant.read(media_buy_id)).toMatchObject({ total_budget: 10_000 });
  expect([account.all('campaign').length, vendor.lines('').length]).toEqual([1, 2]);
});

test('[reconcile.retried-booking] an adopted buy holds its exclusive days, and its own retry is not refused for them', async () => {
  await using vendor = await VENDORS.Kevel!();
  const [product] = vendor.options.tenant!.products as object[];
  // At a flat rate, not even the same brand may have the days twice.
  const pricing = [{ id: 'flat', model: 'flat_rate', currency: 'USD', fixedPrice: 5000 }];
  const packages = [showing('first', { pricing_option_id: 'flat' })];
  await using tenant = await restorableTenant(vendor, {
    tenant: { products: [{ ...product, pricing, exclusivity: 'exclusive' }] },
  });
  await tenant.call('sync_creatives', write({ creatives: [picture('first')] }));
  await tenant.backUp();
  const request = liveOrder({ packages });
  const { media_buy_id } = await tenant.call('create_media_buy', request);
  await tenant.restore();
  await tenant.admin(`POST /reconcile/${(await tenant.finding()).id}/adopt`);
  expect(await tenant.refusal('create_media_buy', liveOrder({ packages }))).toMatchObject({
    code: 'PRODUCT_UNAVAILABLE',
  });
  expect(await tenant.call('create_media_buy', request)).toMatchObject({ media_buy_id, replayed: true });
  expect(vendor.lines('')).toHaveLength(1);
});

test('[reconcile.late-retry] a retry whose start has passed is told that it has booked, and later gets its buy', async () => {
  await using vendor = await VENDORS.Kevel!();
  await using tenant = await restorableTenant(vendor);
  await backedUpBuy(tenant);
  const request = liveOrder({ start_time: inDays(0) });
  const { media_buy_id } = await tenant.call('create_media_buy', request);
  await tenant.restore();
  anHourLater();

  expect(
    await tenant.refusal('create_media_buy', liveOrder({ start_time: request.start_time })),
  ).toMatchObject({ field: 'start_time' });
  expect(await tenant.refusal('create_media_buy', request)).toMatchObject({
    code: 'IDEMPOTENCY_IN_FLIGHT',
    message: expect.stringContaining(media_buy_id),
  });
  await tenant.admin(`POST /reconcile/${(await tenant.finding()).id}/adopt`);
  expect(await tenant.call('create_media_buy', request)).toMatchObject({ media_buy_id, replayed: true });
});

test('[reconcile.released-markers] ids keep their form and their order in time, and still end the name', async () => {
  await using vendor = await VENDORS.Kevel!();
  await using tenant = await restorableTenant(vendor);
  const before = newId('mb').slice(0, 15);
  const { media_buy_id, packages } = await tenant.call('create_media_buy', liveOrder());
  const ids = [before, media_buy_id, `${newId('mb').slice(0, 15)}g`];
  expect(ids.toSorted((a, b) => (a < b ? -1 : 1))).toEqual(ids);
  for (const id of [media_buy_id, packages[0].package_id]) expect(id).toMatch(GENERATED_ID);
  expect((vendor.server as any).account.all('campaign')).toMatchObject([
    { Name: `acmeoutdoor.example [${media_buy_id}]` },
  ]);
});
