import { expect } from 'vitest';
import { banner, displayPackage, SANDBOX_ACCOUNT, write } from '../../support/buyer.ts';
import { DAY_MS, MINUTE_MS } from './clock.ts';
import type { Clock } from './clock.ts';
import { CPM } from './desk.ts';
import type { Desk } from './desk.ts';
import { forEachKind, REVIEW_ABOVE } from './publishers.ts';
import type { Kind } from './publishers.ts';

/** A clock that starts this long ago is a little short of the real time once the history has been made. */
export const HISTORY_MS = 10 * DAY_MS + 60 * MINUTE_MS;

async function setUpConsole({ admin, publisher }: Desk) {
  const spec = { ...publisher.product, id: 'from-console', name: 'Made in the console' };
  await admin.call('POST /products', { spec });
  await admin.call('PUT /products/from-console', { spec: { ...spec, description: 'Edited since.' } });
  await admin.call('POST /products', { spec: { ...spec, id: 'archived' } });
  await admin.call('PATCH /products/archived', { archived: true });
  await admin.call('POST /users', { email: 'ops@harbornews.example', role: 'Approver' });
  await admin.call('POST /advertisers', { id: 'bakery', name: 'Corner Bakery' });
  publisher.issuedTokens.bakery = (await admin.call('POST /advertisers/bakery/tokens', {})).token;
  const { id, token } = await admin.call('POST /advertisers/bakery/tokens', { label: 'Leaked' });
  await admin.call(`POST /advertisers/bakery/tokens/${id}/revoke`);
  return token as string;
}

async function bookInSandbox({ as, book }: Desk) {
  const [trial, account] = [as('trial'), SANDBOX_ACCOUNT];
  const control = async (scenario: string, params: object) =>
    expect(await trial.call('comply_test_controller', { account, scenario, params })).toMatchObject({
      success: true,
    });
  const bookOne = async () => (await book({ account, packages: [displayPackage()] }, trial)).media_buy_id;
  // No live buy is stored as rejected: its task is.
  await control('force_media_buy_status', { media_buy_id: await bookOne(), status: 'rejected' });
  await control('simulate_delivery', { media_buy_id: await bookOne(), impressions: 1000, conversions: 2 });
}

async function open(desk: Desk) {
  const { book, publisher } = desk;
  const { clock, receiver } = publisher;
  const revokedToken = await setUpConsole(desk);
  await desk.buyer.call('sync_creatives', write({ creatives: [banner()] }));
  await desk.decide('creative', 'banner');
  await bookInSandbox(desk);
  await book({ packages: [displayPackage({ product_id: 'from-console' })] }, desk.as('bakery'));
  const tooLarge = desk.orderOf({ packages: [{ ...CPM, budget: 2 * REVIEW_ABOVE }] });
  const { task_id } = await desk.send('create_media_buy', tooLarge);
  await desk.decide('mediaBuy', task_id, 'reject', { reason: 'Sold out.' });
  return {
    revokedToken,
    active: await book({ po_number: 'PO-1', push_notification_config: { url: receiver.url } }),
    edited: await book(),
    paused: await book(),
    held: await book({ packages: [CPM] }),
    canceled: await book(),
    completed: await book({ end_time: clock.inDays(4.5) }),
    pendingStart: await book({ start_time: clock.inDays(20) }),
    pendingCreatives: await book({ packages: [displayPackage()] }),
  };
}

export type History = Awaited<ReturnType<typeof open>>;

async function changeInMidFlight(desk: Desk, { active, edited, paused, held, canceled, completed }: History) {
  for (const buy of [active, edited, paused, held, canceled, completed]) {
    await desk.deliver(buy, 3, 12_345);
    await desk.deliver(buy, 2, 6789);
  }
  const [cpm, auction] = edited.packages;
  await desk.change(edited, {
    end_time: desk.publisher.clock.inDays(40),
    packages: [
      { package_id: cpm.package_id, budget: 7500.25 },
      { package_id: auction.package_id, bid_price: 8.15 },
    ],
  });
  await desk.change(paused, { packages: [{ package_id: paused.packages[2].package_id, canceled: true }] });
  await desk.change(paused, { paused: true });
  await desk.asStaff(held, 'pause');
  await desk.change(canceled, { canceled: true, cancellation_reason: 'Plans changed.' });
}

/** Ten days of each publisher's business, which leave buys in every state, with delivery before and after edits. */
export async function makeHistory(desks: Record<Kind, Desk>, clock: Clock) {
  const histories = await forEachKind((kind) => open(desks[kind]));
  clock.skip(4 * DAY_MS);
  await forEachKind((kind) => changeInMidFlight(desks[kind], histories[kind]));
  clock.skip(6 * DAY_MS);
  await forEachKind(async (kind) => {
    for (const buy of [histories[kind].active, histories[kind].edited])
      await desks[kind].deliver(buy, 3, 4321);
  });
  return histories;
}
