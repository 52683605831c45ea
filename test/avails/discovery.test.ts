import { expect, test } from 'vitest';
import { brief, idsOf, refine, wholesale } from '../discovery/catalogue.ts';
import type { TestAgent } from '../support/agent.ts';
import { ACCOUNT, order, SANDBOX_ACCOUNT } from '../support/buyer.ts';
import { book, days, flight, left, midnight, race, refused, startSeller, UNAVAILABLE } from './selling.ts';

type Buyer = Pick<TestAgent, 'call'>;

const shown = async (buyer: Buyer, id: string, filters?: object) =>
  (await buyer.call('get_products', wholesale({ filters }))).products.find(
    (one: any) => one.product_id === id,
  );
const unsold = async (buyer: Buyer, id: string, filters?: object) =>
  (await shown(buyer, id, filters))?.forecast.points[0].metrics.impressions.mid;

const draft = async (buyer: Buyer, id: string, filters?: object, account: object = ACCOUNT) =>
  (await buyer.call('get_products', brief(id, { filters, account }))).proposals[0];
const finalising = ({ proposal_id }: any, account: object = ACCOUNT) => ({
  ...refine({ scope: 'proposal', proposal_id, action: 'finalize' }),
  account,
});
const finalise = async (buyer: Buyer, proposal: any, account?: object) =>
  (await buyer.call('get_products', finalising(proposal, account))).proposals[0];
const booking = ({ proposal_id }: any, amount: number) =>
  order({ ...flight(1, 10), packages: undefined, proposal_id, total_budget: { amount, currency: 'USD' } });
const upTo = (max: number) => ({ ...days(1, 10), budget_range: { currency: 'USD', max } });

test('[avails.forecast] forecasts, min_exposures and date filters follow what is unsold', async () => {
  await using seller = await startSeller();
  const feed = () => seller.rival.call('get_products', wholesale({ filters: days(1, 10) }));
  const before = await feed();
  expect(await unsold(seller.rival, 'daily')).toBe(300_000);
  await book(seller, 'daily', 500, flight(1, 5));
  await book(seller, 'left', 600);
  expect((await feed()).wholesale_feed_version).not.toBe(before.wholesale_feed_version);
  expect(await unsold(seller.rival, 'daily', days(1, 10))).toBe(50_000);
  expect(await unsold(seller.rival, 'right', days(1, 28))).toBe(40_000);
  expect(await unsold(seller.rival, 'daily', { ...days(1, 10), min_exposures: 50_000 })).toBe(50_000);
  expect(await shown(seller.rival, 'daily', { ...days(1, 10), min_exposures: 50_001 })).toBeUndefined();
  const soldOut = await seller.rival.call('get_products', brief('daily', { filters: days(2, 4) }));
  expect(idsOf(soldOut)).not.toContain('daily');
  expect(soldOut.filter_diagnostics.excluded_by).toEqual({ start_date: { count: 1 } });
  expect(await unsold(seller.as('trial'), 'estimated', days(2, 4))).toBe(100_000);
  expect(await shown(seller.as('trial'), 'daily', days(2, 4))).toBeDefined();
});

test('[avails.forecast] an exclusive product shows its free days, and is left out with none', async () => {
  await using seller = await startSeller();
  await book(seller, 'takeover', 100, flight(4, 6));
  expect((await shown(seller.rival, 'takeover', days(1, 10))).ext.avails.free_days).toEqual([
    days(1, 3),
    days(7, 10),
  ]);
  expect(await shown(seller.rival, 'takeover', days(4, 6))).toBeUndefined();
});

test("[avails.hold] a finalised proposal holds its brief's days and budget for its own booking", async () => {
  await using seller = await startSeller();
  const proposal = await draft(seller, 'daily', upTo(800));
  expect(await left(seller.rival, 'daily')).toBe(100_000);
  const held = await finalise(seller, proposal);
  expect(held.allocations).toMatchObject([
    { start_time: midnight(1), end_time: midnight(11), rationale: expect.stringContaining('80000') },
  ]);
  expect(await finalise(seller, proposal)).toEqual(held);
  expect(await unsold(seller.rival, 'daily', days(1, 10))).toBe(20_000);
  expect(await unsold(seller, 'daily', days(1, 10))).toBe(100_000);
  await book(seller.rival, 'daily', 200);
  expect(await seller.refusal('create_media_buy', booking(proposal, 801))).toMatchObject(UNAVAILABLE);
  await seller.call('create_media_buy', booking(proposal, 700));
  expect(await left(seller.rival, 'daily')).toBe(10_000);
});

test('[avails.hold] a hold is of what is left, is refused when nothing is, and ends when the proposal expires', async () => {
  await using seller = await startSeller();
  await finalise(seller, await draft(seller, 'daily', upTo(900), SANDBOX_ACCOUNT), SANDBOX_ACCOUNT);
  await book(seller.rival, 'daily', 400);
  const late = await draft(seller.rival, 'daily', upTo(100));
  const held = await finalise(seller, await draft(seller, 'daily', upTo(900)));
  expect(held.allocations[0].rationale).toContain('60000');
  expect(await seller.rival.refusal('get_products', finalising(late))).toMatchObject(UNAVAILABLE);
  await seller.database.query(`UPDATE proposals SET expires_at = now() - interval '1 minute'`);
  expect(await left(seller.rival, 'daily')).toBe(60_000);
});

test('[avails.hold] [avails.race] of two proposals for the same exclusive days, one is finalised', async () => {
  await using seller = await startSeller();
  await using replica = await startSeller({}, { database: seller.database });
  const buyers = [seller, replica.rival];
  const drafts = await Promise.all(buyers.map((buyer) => draft(buyer, 'takeover', days(1, 10))));
  expect(await race(buyers.map((buyer, index) => finalise(buyer, drafts[index])))).toEqual({
    booked: 1,
    codes: [UNAVAILABLE.code],
  });
  expect((await race(buyers.map((buyer) => book(buyer, 'takeover', 100)))).booked).toBe(1);
});

test('[avails.hold] with no dates, a proposal holds the days just ahead', async () => {
  await using seller = await startSeller();
  const [{ end_time }] = (await finalise(seller, await draft(seller, 'takeover'))).allocations;
  expect(await refused(seller.rival, 'takeover', 100, { start_time: 'asap', end_time })).toMatchObject(
    UNAVAILABLE,
  );
  expect((await book(seller.rival, 'takeover', 100, { start_time: end_time })).status).toBe('completed');
});
