import { expect, test } from 'vitest';
import { update } from '../buys/buying.ts';
import { audited } from '../support/audit.ts';
import { book, day, days, flight, midnight, race, refused, startSeller, UNAVAILABLE } from './selling.ts';

const FLAT = { pricing_option_id: 'flat' };

test('[avails.exclusive] the second advertiser is refused, and told which days are free', async () => {
  await using seller = await startSeller();
  const buy = await book(seller, 'takeover', 1000, flight(4, 6), FLAT);
  await book(seller, 'takeover', 1000, flight(10, 12), FLAT);
  const refusal = await refused(seller.rival, 'takeover', 1000, {}, FLAT);
  expect(refusal).toMatchObject({
    ...UNAVAILABLE,
    message: expect.stringContaining(`${day(1)} to ${day(3)}, ${day(7)} to ${day(9)}`),
    details: { free_days: [days(1, 3), days(7, 9)], next_free_date: day(13) },
  });
  expect(JSON.stringify(refusal)).not.toMatch(/acme/i);
  const before = await book(seller.rival, 'takeover', 1000, flight(1, 3), FLAT);
  const longer = { end_time: midnight(5) };
  expect(await seller.rival.refusal('update_media_buy', update(before, longer))).toMatchObject(UNAVAILABLE);
  await seller.call('update_media_buy', update(buy, { canceled: true }));
  expect((await seller.rival.call('update_media_buy', update(before, longer))).status).toBe('completed');
});

test('[avails.exclusive-own] a brand may add to its own days, but not at a flat rate, and not for another brand', async () => {
  await using seller = await startSeller();
  await book(seller, 'takeover', 100);
  expect((await book(seller, 'takeover', 100)).status).toBe('completed');
  expect(await refused(seller, 'takeover', 1000, {}, FLAT)).toMatchObject(UNAVAILABLE);
  const brand = { domain: 'other.example' };
  const other = { brand, account: { brand, operator: 'agency.example' } };
  expect(await refused(seller, 'takeover', 100, other)).toMatchObject(UNAVAILABLE);
});

test('[avails.race] two replicas that race sell an exclusive day once', async () => {
  await using seller = await startSeller();
  await using replica = await startSeller({}, { database: seller.database });
  const calls = [1, 2, 3, 4, 5].flatMap((first) =>
    [seller, replica.rival].map((buyer) => book(buyer, 'takeover', 1000, flight(first, 5), FLAT)),
  );
  expect(await race(calls)).toEqual({ booked: 1, codes: [UNAVAILABLE.code] });
});

test('[avails.category] one advertiser for each industry', async () => {
  await using seller = await startSeller();
  await book(seller, 'show', 100, { advertiser_industry: 'automotive.luxury' });
  for (const rival of [
    { advertiser_industry: 'automotive.electric_vehicles' },
    { brand: { domain: 'acmeoutdoor.example', industries: ['pets', 'automotive'] } },
  ])
    expect(await refused(seller.rival, 'show', 100, rival)).toMatchObject(UNAVAILABLE);
  expect((await refused(seller.rival, 'show', 100)).suggestion).toContain('advertiser_industry');
  expect((await book(seller.rival, 'show', 100, { advertiser_industry: 'pets' })).status).toBe('completed');
});

test('[avails.category-unknown] booking beside a buy of unknown industry warns staff', async () => {
  await using seller = await startSeller();
  await book(seller, 'show', 100);
  const buy = await book(seller.rival, 'show', 100, { advertiser_industry: 'pets' });
  expect(await audited(seller, 'avails.warning')).toMatchObject([
    { details: { mediaBuyId: buy.media_buy_id } },
  ]);
});
