import { afterAll, expect, test } from 'vitest';
import { readBack, update, updatePackage } from '../buys/buying.ts';
import { startTestAgent } from '../support/agent.ts';
import { displayPackage, order, SANDBOX_ACCOUNT } from '../support/buyer.ts';

const seller = await startTestAgent();
afterAll(() => seller.close());

const control = (scenario: string, params: object) =>
  seller.call('comply_test_controller', { account: SANDBOX_ACCOUNT, scenario, params });

test('[guards.unreadable-time] a seeded buy needs a flight that can be stored', async () => {
  for (const fixture of [
    { start_time: '0000-01-01T00:00:00Z' },
    { start_time: '9999-12-31T00:00:00Z' },
    { start_time: '2030-02-01T00:00:00Z', end_time: '2030-01-01T00:00:00Z' },
  ])
    expect((await control('seed_media_buy', { media_buy_id: 'odd', fixture })).error).toBe('INVALID_PARAMS');
});

test('[guards.unknown-fields] a buy names the fields that had no effect', async () => {
  const buy = await seller.call(
    'create_media_buy',
    order({
      targeting_overlay: { geo_countries: ['US'] },
      packages: [displayPackage({ creative_ids: ['banner'] })],
    }),
  );
  expect(buy.message).toMatch(/targeting_overlay.*packages\[0\]\.creative_ids/);
  const changed = await seller.call('update_media_buy', {
    ...updatePackage(buy, { targeting: {}, cancellation_reason: 'Done.' }),
    active: false,
    po_number: '7',
  });
  for (const field of ['active', 'po_number', 'packages[0].targeting', 'packages[0].cancellation_reason'])
    expect(changed.message).toContain(field);
  const canceled = await seller.call('update_media_buy', updatePackage(buy, { canceled: true, budget: 200 }));
  expect(canceled.message).toContain('packages[0].budget');
  expect((await seller.call('create_media_buy', order({ po_number: '7', ext: {} }))).message).toBeUndefined();
});

test('[guards.buy-size] a buy cannot grow without end, and one that is full can still be paused', async () => {
  const postcodes = Array.from({ length: 10_000 }, (_, code) => String(code).padStart(5, '0'));
  const large = displayPackage({
    targeting_overlay: { geo_postal_areas: [{ system: 'us_zip', values: postcodes }] },
  });
  const buy = await seller.call('create_media_buy', order({ packages: Array(6).fill(large) }));
  expect(await seller.refusal('update_media_buy', update(buy, { new_packages: [large] }))).toMatchObject({
    code: 'INVALID_REQUEST',
    message: expect.stringContaining('limit of 524288'),
  });
  expect((await seller.call('update_media_buy', update(buy, { paused: true }))).revision).toBe(2);
  const small = displayPackage({ budget: 100 });
  const many = await seller.call('create_media_buy', order({ packages: Array(200).fill(small) }));
  await seller.call('update_media_buy', update(many, { new_packages: Array(200).fill(small) }));
  const { message } = await seller.refusal('update_media_buy', update(many, { new_packages: [small] }));
  expect(message).toContain('limit of 400');
});

test('[guards.chosen-ids] what is seeded cannot take the id of a live buy or task', async () => {
  const buy = await seller.call('create_media_buy', order());
  const seeded = await control('seed_media_buy', { media_buy_id: buy.media_buy_id });
  expect(await readBack(seller, buy)).toMatchObject({ total_budget: 5000 });
  const [{ id: task_id }] = await seller.database.query('SELECT id FROM tasks LIMIT 1');
  const forced = await control('force_create_media_buy_arm', { arm: 'submitted', task_id });
  expect([seeded.error, forced.error]).toEqual(['INVALID_PARAMS', 'INVALID_PARAMS']);
});

test("[guards.header-text] a list's token that no header can carry is refused by name", async () => {
  const property_list = { agent_url: seller.url, list_id: 'sites', auth_token: 'two\nlines' };
  expect(await seller.refusal('get_products', { buying_mode: 'wholesale', property_list })).toMatchObject({
    code: 'INVALID_REQUEST',
    field: 'property_list.auth_token',
  });
});
