import { afterAll, expect, test } from 'vitest';
import { startTestAgent } from '../support/agent.ts';
import { ACCOUNT, order, SANDBOX_ACCOUNT } from '../support/buyer.ts';
import { idsOf, wholesale } from './catalogue.ts';

const seller = await startTestAgent();
const replica = await startTestAgent({ database: seller.database });
afterAll(async () => {
  await replica.close();
  await seller.close();
});

const play = (scenario: string, params: object) =>
  seller.call('comply_test_controller', { account: SANDBOX_ACCOUNT, scenario, params });
const feed = (account: object, buyer: Pick<typeof seller, 'call'> = replica) =>
  buyer.call('get_products', wholesale({ account }));
const fixture = { channels: ['video'], format_ids: [{ id: 'video_30s' }] };

test('[seed.product] a seeded product is whole, and is on sale in the sandbox of every replica at once', async () => {
  await feed(SANDBOX_ACCOUNT);
  await play('seed_product', { product_id: 'a_seed', fixture });
  await play('seed_pricing_option', {
    product_id: 'a_seed',
    pricing_option_id: 'bid',
    fixture: { floor_price: 3 },
  });
  const answer = await feed(SANDBOX_ACCOUNT);
  expect(answer.cache_scope).toBe('account');
  expect(answer.products[0]).toMatchObject({
    product_id: 'a_seed',
    channels: ['olv'],
    pricing_options: [{ floor_price: 3 }],
  });
  const packages = [
    { product_id: 'a_seed', pricing_option_id: 'bid', budget: 500, bid_price: 4 },
    { product_id: 'a_seed', pricing_option_id: 'default', budget: 500 },
  ];
  expect(
    await replica.call('create_media_buy', order({ account: SANDBOX_ACCOUNT, packages })),
  ).toHaveProperty('media_buy_id');
});

test('[seed.invisible] neither a live account nor another advertiser sees or books it', async () => {
  await play('seed_product', { product_id: 'secret' });
  expect(idsOf(await feed(ACCOUNT))).not.toContain('secret');
  expect(idsOf(await feed(SANDBOX_ACCOUNT, replica.as('rival')))).not.toContain('secret');
  const packages = [{ product_id: 'secret', pricing_option_id: 'default', budget: 500 }];
  expect(await replica.refusal('create_media_buy', order({ packages }))).toMatchObject({
    code: 'PRODUCT_NOT_FOUND',
  });
});

test('[seed.again] the same fixture may be seeded again, and a different or malformed one may not', async () => {
  for (let time = 0; time < 2; time++)
    expect(await play('seed_product', { product_id: 'twice', fixture })).toMatchObject({ success: true });
  const refused = { success: false, error: 'INVALID_PARAMS' };
  const diverging = await play('seed_product', {
    product_id: 'twice',
    fixture: { ...fixture, channels: ['ctv'] },
  });
  expect(diverging).toMatchObject({ ...refused, error_detail: expect.stringContaining('channels') });
  expect(
    await play('seed_product', { product_id: 'bad', fixture: { pricing_options: 'free' } }),
  ).toMatchObject(refused);
  expect(
    await play('seed_pricing_option', { product_id: 'homepage-display', pricing_option_id: 'free' }),
  ).toMatchObject(refused);
});
