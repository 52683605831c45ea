import { expect, onTestFinished, test, vi } from 'vitest';
import { dayOf } from '../../agent/model/calendar.ts';
import { readCreditLimits } from '../../console/pages/advertisers/credit-limits.ts';
import { decide, update, updatePackage } from '../buys/buying.ts';
import { adminAt } from '../support/admin.ts';
import type { TestAgent } from '../support/agent.ts';
import { banner, buyerAt, SANDBOX_ACCOUNT } from '../support/buyer.ts';
import { book, guaranteed, MANUAL, race, refused, startSeller } from './selling.ts';

const creditLimits = [{ currency: 'USD', amount: 1000 }];
const LIMITED = {
  advertisers: [
    { id: 'acme', name: 'Acme Outdoor', creditLimits },
    { id: 'rival', name: 'Rival Brands' },
  ],
};
const EXCEEDED = { code: 'BUDGET_EXCEEDED' };

const credit = async (buyer: Pick<TestAgent, 'call' | 'refusal'>) =>
  (await refused(buyer, 'open', 90_000)).details.available_credit;

test("[avails.credit] a limit covers all of an advertiser's live accounts, in its currency alone", async () => {
  await using seller = await startSeller(LIMITED);
  await book(seller.rival, 'open', 5000);
  await book(seller, 'open', 5000, { account: SANDBOX_ACCOUNT });
  await book(seller, 'open', 5000, {}, { pricing_option_id: 'eur' });
  const buy = await book(seller, 'open', 600);
  const brand = { domain: 'other.example' };
  const other = { brand, account: { brand, operator: 'agency.example' } };
  expect(await refused(seller, 'open', 400.01, other)).toMatchObject({
    ...EXCEEDED,
    details: { credit_limit: 1000, available_credit: 400, currency: 'USD' },
  });
  await book(seller, 'open', 400, other);
  expect(await seller.refusal('update_media_buy', updatePackage(buy, { budget: 601 }))).toMatchObject(
    EXCEEDED,
  );
  await seller.call('update_media_buy', updatePackage(buy, { budget: 500 }));
  expect(await credit(seller)).toBe(100);
  await seller.call('update_media_buy', update(buy, { canceled: true }));
  expect(await credit(seller)).toBe(600);
});

test('[avails.credit-earned] a canceled buy counts at its budget until its figures are read, and then at what it earned', async () => {
  const products = [guaranteed('open', { reporting: { delayMinutes: 0 } })];
  await using seller = await startSeller({ ...LIMITED, products });
  const buy = await book(seller, 'open', 1000, { start_time: 'asap' }, { creatives: [banner()] });
  const report = Promise.withResolvers<void>();
  seller.adServer.after.updateBuy = () => (seller.adServer.before.readDelivery = () => report.promise);
  await seller.call('update_media_buy', update(buy, { canceled: true }));
  expect(await credit(seller)).toBe(0);
  const [{ package_id: packageId, start_time: start }] = buy.packages;
  const spend = { amount: '250', currency: 'USD' };
  seller.adServer.reported.rows = [{ packageId, day: dayOf(start, 'UTC'), impressions: 25_000, spend }];
  report.resolve();
  await vi.waitFor(async () => expect(await credit(seller)).toBe(750), { timeout: 30_000, interval: 200 });
});

test('[avails.waiting] a request that waits holds its credit until it is rejected', async () => {
  await using seller = await startSeller({ ...LIMITED, ...MANUAL });
  await book(seller, 'open', 700);
  expect(await credit(seller)).toBe(300);
  await decide(seller, 'reject', { reason: 'No' });
  expect(await credit(seller)).toBe(1000);
});

test('[avails.race] two replicas that race stay within a credit limit', async () => {
  await using seller = await startSeller(LIMITED);
  await using replica = await startSeller(LIMITED, { database: seller.database });
  const calls = Array.from({ length: 12 }, (_, index) =>
    book(index % 2 ? seller : replica, index % 3 ? 'open' : 'remnant', 300),
  );
  expect(await race(calls)).toEqual({ booked: 3, codes: [EXCEEDED.code] });
});

test('[avails.not-real] what was booked on the simulator uses no credit on a real ad server', async () => {
  await using simulated = await startSeller(LIMITED, { adapter: undefined });
  await book(simulated, 'open', 900);
  expect(await credit(simulated)).toBe(100);
  await simulated.stop();
  await using seller = await startSeller(LIMITED, { database: simulated.database });
  expect(await credit(seller)).toBe(1000);
});

test('[avails.credit-console] staff set, lower and lift a limit, and a buyer over it can still reduce', async () => {
  await using seller = await startSeller();
  const admin = adminAt(seller.url);
  const typed = readCreditLimits('1000 usd; 20.50 EUR');
  expect(
    await admin.call('POST /advertisers', { id: 'new', name: 'New', creditLimits: typed }),
  ).toMatchObject({
    creditLimits: [...creditLimits, { currency: 'EUR', amount: 20.5 }],
  });
  expect(() => readCreditLimits('50.000 EUR')).toThrow('50.000 EUR');
  const mistyped = { creditLimits: [{ currency: 'UDS', amount: 1 }] };
  expect((await admin.refusal('PATCH /advertisers/new', mistyped)).status).toBe(400);
  const twice = { creditLimits: [...creditLimits, ...creditLimits] };
  expect((await admin.refusal('PATCH /advertisers/new', twice)).status).toBe(400);
  const buyer = buyerAt(
    seller.url,
    (await admin.call('POST /advertisers/new/tokens', { label: 'Agent' })).token,
  );
  const buy = await book(buyer, 'open', 900);
  await admin.call('PATCH /advertisers/new', { name: 'Renamed' });
  expect(await credit(buyer)).toBe(100);
  await admin.call('PATCH /advertisers/new', { creditLimits: [{ currency: 'USD', amount: 100 }] });
  await buyer.call('update_media_buy', updatePackage(buy, { budget: 800 }));
  expect(await credit(buyer)).toBe(0);
  await admin.call('PATCH /advertisers/new', { creditLimits: [] });
  expect((await book(buyer, 'open', 5000)).status).toBe('completed');
});

test('[avails.credit-earned] a report frees no credit while it may lack the last hours', async () => {
  await using seller = await startSeller(LIMITED, {
    adapterConfig: { mock: {}, sync: { deliveryCacheSeconds: 0 } },
  });
  const buy = await book(seller, 'open', 1000, { start_time: 'asap' }, { creatives: [banner()] });
  await seller.call('update_media_buy', update(buy, { canceled: true }));
  const read = () => seller.call('get_media_buy_delivery', { media_buy_ids: [buy.media_buy_id] });
  await read();
  expect(await credit(seller)).toBe(0);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 241 * 60_000, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  await read();
  expect(await credit(seller)).toBe(1000);
});
