import { afterAll, expect, test } from 'vitest';
import { archiveProduct, createProduct, updateProduct } from '../../agent/sales/catalogue/editing.ts';
import { startTestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { ACCOUNT, order, SANDBOX_ACCOUNT } from '../support/buyer.ts';
import { query } from '../support/sql.ts';
import { brief, idsOf, product, PRODUCTS, refine, STAFF } from './catalogue.ts';

const seller = await startTestAgent({ tenant: { products: PRODUCTS } });
const replica = await startTestAgent({ tenant: { products: PRODUCTS }, database: seller.database });
afterAll(async () => {
  await replica.close();
  await seller.close();
});

const find = (request: object) => seller.call('get_products', { account: ACCOUNT, ...request });
const draft = async (text = 'homepage banners and sports') => (await find(brief(text))).proposals[0];
const about = ({ proposal_id }: any, more: object = {}) => ({ scope: 'proposal', proposal_id, ...more });
const finalising = (...proposals: object[]) =>
  refine(...proposals.map((one) => about(one, { action: 'finalize' })));
const split = ({ allocations }: any) =>
  Object.fromEntries(allocations.map((one: any) => [one.product_id, one.allocation_percentage]));
const booking = ({ proposal_id }: any, changes: object = {}) =>
  order({
    packages: undefined,
    proposal_id,
    total_budget: { amount: 10_000.01, currency: 'USD' },
    ...changes,
  });

test('[proposal.lifecycle] a draft is finalised and booked on another replica, once, for exactly the budget', async () => {
  const proposal = await draft();
  expect(split(proposal)).toEqual({ 'homepage-display': 58, 'sports-preroll': 42 });
  expect(await seller.refusal('create_media_buy', booking(proposal))).toMatchObject({
    code: 'PROPOSAL_NOT_COMMITTED',
  });
  const [committed] = (await replica.call('get_products', finalising(proposal))).proposals;
  expect(committed).toMatchObject({ proposal_id: proposal.proposal_id, proposal_status: 'committed' });
  expect((await find(finalising(proposal))).proposals).toEqual([committed]);
  const inEuros = booking(proposal, { total_budget: { amount: 5000, currency: 'EUR' } });
  expect(await seller.refusal('create_media_buy', inEuros)).toMatchObject({ field: 'total_budget.currency' });
  const tries = await Promise.allSettled(
    [seller, replica].map((one) => one.call('create_media_buy', booking(proposal))),
  );
  const booked = tries.filter((one) => one.status === 'fulfilled');
  expect(booked.map(({ value }) => value.packages)).toMatchObject([
    [{ budget: 5800.01 }, { budget: 4200, bid_price: 18 }],
  ]);
});

test('[proposal.price-held] finalising fixes the price, while a draft follows the catalogue', async () => {
  const at = (fixedPrice: number) =>
    product('puzzles', { pricing: [{ id: 'cpm', model: 'cpm', currency: 'USD', fixedPrice }] });
  await createProduct(seller.agent, STAFF, at(4));
  const [held, loose] = [await draft('puzzles'), await draft('puzzles')];
  await find(finalising(held));
  await updateProduct(seller.agent, STAFF, 'puzzles', at(9));
  await archiveProduct(seller.agent, STAFF, 'puzzles');
  expect((await find(finalising(held))).products[0].pricing_options[0].fixed_price).toBe(4);
  expect((await seller.call('create_media_buy', booking(held))).packages).toMatchObject([
    { product_id: 'puzzles' },
  ]);
  expect(await seller.refusal('get_products', finalising(loose))).toMatchObject({ code: 'PROPOSAL_EXPIRED' });
});

test('[proposal.expires] a commitment that has run out cannot be booked', async () => {
  const proposal = await draft();
  await find(finalising(proposal));
  await query(
    seller.database.url,
    'UPDATE proposals SET expires_at = now() - interval $$1s$$ WHERE id = $1',
    [proposal.proposal_id],
  );
  expect(await seller.refusal('create_media_buy', booking(proposal))).toMatchObject({
    code: 'PROPOSAL_EXPIRED',
  });
});

test("[proposal.owner-only] another advertiser's proposal, or a live one in a sandbox, looks like a missing one", async () => {
  const proposal = await draft();
  await find(finalising(proposal));
  const missing = { code: 'PROPOSAL_NOT_FOUND' };
  expect(await seller.as('rival').refusal('get_products', refine(about(proposal)))).toMatchObject(missing);
  expect(await seller.as('rival').refusal('create_media_buy', booking(proposal))).toMatchObject(missing);
  expect(
    await seller.refusal('create_media_buy', booking(proposal, { account: SANDBOX_ACCOUNT })),
  ).toMatchObject(missing);
  expect(await audited(seller, 'violation.foreign_object')).not.toEqual([]);
});

test('[proposal.finalize-atomic] finalising is all or nothing, and shares a request with nothing else', async () => {
  const proposal = await draft();
  const partlyUnknown = await seller.refusal('get_products', finalising(proposal, { proposal_id: 'none' }));
  expect(partlyUnknown).toMatchObject({ code: 'PROPOSAL_NOT_FOUND', field: 'refine[1].proposal_id' });
  const mixed = refine(about(proposal, { action: 'finalize' }), { scope: 'request', ask: 'more video' });
  expect(await seller.refusal('get_products', mixed)).toMatchObject({
    code: 'INVALID_REQUEST',
    field: 'refine[1]',
  });
  expect((await find(refine(about(proposal)))).proposals).toEqual([proposal]);
});

test('[proposal.fits-budget] no proposal needs more than the budget', async () => {
  const { proposals } = await find(
    brief('sports video', { filters: { budget_range: { currency: 'USD', max: 2500 } } }),
  );
  expect(proposals.map(split)).toEqual([{ 'sports-preroll': 100 }]);
});

test.each([
  ['Shift 70% of the budget to video.', 'applied', { 'homepage-display': 30, 'sports-preroll': 70 }],
  ['Move 20% from display to sports', 'applied', { 'homepage-display': 38, 'sports-preroll': 62 }],
  ['Drop the display product. Make it cheaper.', 'partial', { 'sports-preroll': 100 }],
  ['Put 50% on CTV', 'applied', { 'homepage-display': 29, 'sports-preroll': 21, 'travel-ctv': 50 }],
  ['less display', 'applied', { 'homepage-display': 41, 'sports-preroll': 59 }],
  ['Reduce the total by 10%', 'unable', { 'homepage-display': 58, 'sports-preroll': 42 }],
  ['Give me a 10% discount on video', 'unable', { 'homepage-display': 58, 'sports-preroll': 42 }],
])('[refine.proposal] "%s" is %s', async (ask, status, expected) => {
  const answer = await find(refine(about(await draft(), { ask })));
  expect(answer.refinement_applied).toMatchObject([{ scope: 'proposal', status }]);
  expect(split(answer.proposals[0])).toEqual(expected);
  expect(split((await find(finalising(answer.proposals[0]))).proposals[0])).toEqual(expected);
});

test('[refine.products] entries include, omit and find products, and each gets its verdict', async () => {
  const answer = await find(
    refine(
      { scope: 'request', ask: 'no sports' },
      { scope: 'product', product_id: 'sports-preroll', action: 'more_like_this' },
      { scope: 'product', product_id: 'homepage-display', action: 'omit' },
      { scope: 'product', product_id: 'none' },
    ),
  );
  expect(idsOf(answer)).toEqual(['sports-preroll', 'travel-ctv']);
  expect(answer.refinement_applied.map((one: any) => one.status)).toEqual([
    'applied',
    'applied',
    'applied',
    'unable',
  ]);
  const unknown = { scope: 'product', product_id: 'none' };
  expect(await seller.refusal('get_products', refine(unknown))).toMatchObject({ code: 'PRODUCT_NOT_FOUND' });
  expect(await seller.refusal('get_products', refine(unknown, unknown))).toMatchObject({
    field: 'refine[1].product_id',
  });
});
