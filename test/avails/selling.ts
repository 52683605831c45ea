import { addDays, dayOf, firstOfNextMonth } from '../../agent/model/calendar.ts';
import { recordingAdapter } from '../buys/recording-adapter.ts';
import { product } from '../discovery/catalogue.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent, TestAgentOptions } from '../support/agent.ts';
import { order } from '../support/buyer.ts';

/** A month that is wholly ahead, whenever the tests run. */
const FIRST = firstOfNextMonth(addDays(dayOf(Date.now(), 'UTC'), 40));

/** Day 1 is the first of that month. */
export const day = (number: number) => addDays(FIRST, number - 1);
export const midnight = (number: number) => `${day(number)}T00:00:00.000Z`;
export const days = (first: number, last: number) => ({ start_date: day(first), end_date: day(last) });
export const flight = (first: number, last: number) => ({
  start_time: midnight(first),
  end_time: midnight(last + 1),
});

/** At 10 USD a thousand, so a budget of 1,000 buys 100,000. */
export const guaranteed = (id: string, changes: object = {}) =>
  product(id, {
    deliveryType: 'Guaranteed',
    pricing: [
      { id: 'cpm', model: 'cpm', currency: 'USD', fixedPrice: 10 },
      { id: 'bid', model: 'cpm', currency: 'USD', floorPrice: 1 },
      { id: 'flat', model: 'flat_rate', currency: 'USD', fixedPrice: 1000 },
      { id: 'eur', model: 'cpm', currency: 'EUR', fixedPrice: 10 },
    ],
    ...changes,
  });

export const DAILY = { capacity: { impressions: 10_000, per: 'Day' } };

export const TENANT = {
  timeZone: 'UTC',
  limits: [],
  capacityPools: [{ id: 'front', impressions: 100_000, per: 'Month' }],
  products: [
    guaranteed('daily', DAILY),
    guaranteed('left', { capacity: { pool: 'front' } }),
    guaranteed('right', { capacity: { pool: 'front' } }),
    guaranteed('remnant', { capacity: { pool: 'front' }, deliveryType: 'NonGuaranteed' }),
    guaranteed('takeover', { exclusivity: 'exclusive' }),
    guaranteed('show', { exclusivity: 'category' }),
    guaranteed('estimated', { monthlyImpressions: 100_000 }),
    guaranteed('open'),
  ],
};

export const MANUAL = { approvals: { mediaBuys: 'Manual' } };
export const UNAVAILABLE = { code: 'PRODUCT_UNAVAILABLE' };

export async function startSeller(tenant: object = {}, options: TestAgentOptions = {}) {
  const adServer = recordingAdapter();
  const agent = await startTestAgent({
    adapter: adServer.adapter,
    tenant: { ...TENANT, ...tenant },
    ...options,
  });
  return { ...agent, adServer, rival: agent.as('rival') };
}

export const packageOf = (productId: string, budget: number, changes: object = {}) => ({
  product_id: productId,
  pricing_option_id: 'cpm',
  budget,
  ...changes,
});

/** For days 1 to 10, unless `changes` says otherwise. */
export const orderOf = (productId: string, budget: number, changes: object = {}, pkg: object = {}) =>
  order({ ...flight(1, 10), packages: [packageOf(productId, budget, pkg)], ...changes });

type Buyer = Pick<TestAgent, 'call' | 'refusal'>;

export const book = (buyer: Buyer, ...wanted: Parameters<typeof orderOf>) =>
  buyer.call('create_media_buy', orderOf(...wanted));

export const refused = (buyer: Buyer, ...wanted: Parameters<typeof orderOf>) =>
  buyer.refusal('create_media_buy', orderOf(...wanted));

/** What a refusal says is left for a flight. */
export const left = async (buyer: Buyer, productId: string, changes: object = {}) =>
  (await refused(buyer, productId, 90_000, changes)).details.available_impressions;

/** How many of some calls at once succeeded, and the codes of the others' refusals. */
export async function race(calls: Promise<unknown>[]) {
  const outcomes = await Promise.allSettled(calls);
  const failures = outcomes.flatMap((one) => (one.status === 'rejected' ? [String(one.reason)] : []));
  const codes = new Set(failures.map((failure) => /"code":"(\w+)"/.exec(failure)?.[1] ?? failure));
  return { booked: calls.length - failures.length, codes: [...codes] };
}
