import { afterAll, beforeAll, expect, test } from 'vitest';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { ACCOUNT, displayPackage, order, SANDBOX_ACCOUNT, write } from '../support/buyer.ts';
import { finished, readBack, update, updatePackage } from './buying.ts';

let agent: TestAgent;
beforeAll(async () => {
  agent = await startTestAgent();
});
afterAll(() => agent.close());

const control = (as: string, scenario: string, params: object, account: object = SANDBOX_ACCOUNT) =>
  agent.as(as).call('comply_test_controller', { account, scenario, params });

test('[controller.sandbox-only] it refuses a live account, and cannot reach a live buy from a sandbox one', async () => {
  const { media_buy_id } = await agent.call('create_media_buy', order());
  const params = { media_buy_id, status: 'canceled' };
  expect(await control('acme', 'force_media_buy_status', params, ACCOUNT)).toMatchObject({
    success: false,
    error: 'FORBIDDEN',
  });
  expect(await control('acme', 'force_media_buy_status', params)).toMatchObject({
    success: false,
    error: 'NOT_FOUND',
  });
});

test('[controller.seeds-are-private] two advertisers seed the same ids, and each sees its own', async () => {
  for (const [as, total_budget] of [
    ['trial', 100],
    ['rival', 200],
  ] as const) {
    await control(as, 'seed_media_buy', { media_buy_id: 'fixture', fixture: { total_budget } });
    await control(as, 'force_create_media_buy_arm', { arm: 'submitted', task_id: 'chosen' });
    expect(await agent.as(as).call('create_media_buy', order({ account: SANDBOX_ACCOUNT }))).toMatchObject({
      status: 'submitted',
      task_id: 'chosen',
    });
    expect((await readBack(agent.as(as), { media_buy_id: 'fixture' })).total_budget).toBe(total_budget);
  }
  expect(await readBack(agent, { media_buy_id: 'fixture' })).toBeUndefined();
  expect((await agent.as('rival').call('get_media_buys', { account: ACCOUNT })).media_buys).toEqual([]);
  const result = { media_buy_id: 'made', confirmed_at: '2026-01-01T00:00:00Z', revision: 1, packages: [] };
  await control('trial', 'force_task_completion', { task_id: 'chosen', result });
  expect((await finished(agent.as('trial'), { task_id: 'chosen' })).result).toMatchObject(result);
  expect((await agent.as('rival').call('get_task_status', { task_id: 'chosen' })).status).toBe('submitted');
});

test('[controller.drives-a-buy] forced states follow the state machine, and injected delivery adds up', async () => {
  const trial = agent.as('trial');
  const { media_buy_id } = await trial.call(
    'create_media_buy',
    order({ packages: [displayPackage({ budget: 100 }), displayPackage({ budget: 200 })] }),
  );
  const force = (status: string) => control('trial', 'force_media_buy_status', { media_buy_id, status });
  expect(await force('active')).toMatchObject({
    previous_state: 'pending_creatives',
    current_state: 'active',
  });
  expect(await force('rejected')).toMatchObject({ error: 'INVALID_TRANSITION' });
  for (let times = 0; times < 2; times++)
    await control('trial', 'simulate_delivery', {
      media_buy_id,
      impressions: 1000,
      conversions: 2,
      conversion_value: 30,
      reported_spend: { amount: 10, currency: 'USD' },
    });
  const totals = async () =>
    (await trial.call('get_media_buy_delivery', { media_buy_ids: [media_buy_id] })).aggregated_totals;
  expect(await totals()).toMatchObject({ impressions: 2000, spend: 20 });
  const [report] = (await trial.call('get_media_buy_delivery', { media_buy_ids: [media_buy_id] }))
    .media_buy_deliveries;
  expect(report.totals).toMatchObject({ conversions: 4, conversion_value: 60, roas: 3 });
  await control('trial', 'simulate_budget_spend', { media_buy_id, spend_percentage: 95 });
  expect((await totals()).spend).toBe(285);
  expect(await force('completed')).toMatchObject({ current_state: 'completed' });
});

test("[change.product-terms] a product's allowed actions become the buy's, and bind the buyer", async () => {
  const allowed_actions = [
    { action: 'increase_budget', modes: ['self_serve'] },
    { action: 'cancel', modes: ['requires_approval'] },
  ];
  await control('trial', 'seed_product', {
    product_id: 'strict',
    fixture: { delivery_type: 'guaranteed', format_ids: [{ id: 'display_300x250' }], allowed_actions },
  });
  await control('trial', 'seed_pricing_option', {
    product_id: 'strict',
    pricing_option_id: 'cpm-usd',
    fixture: { pricing_model: 'cpm', currency: 'USD', fixed_price: 5 },
  });
  const trial = agent.as('trial');
  const buy = await trial.call(
    'create_media_buy',
    order({ packages: [displayPackage({ product_id: 'strict' })] }),
  );
  expect(buy.available_actions).toEqual([
    { action: 'cancel', mode: 'requires_approval' },
    { action: 'increase_budget', mode: 'self_serve' },
  ]);
  expect((await trial.call('update_media_buy', updatePackage(buy, { budget: 6000 }))).total_budget).toBe(
    6000,
  );
  expect((await trial.refusal('update_media_buy', update(buy, { paused: true }))).details.reason).toBe(
    'not_supported_on_product',
  );
  expect((await trial.refusal('update_media_buy', update(buy, { canceled: true }))).details.reason).toBe(
    'mode_mismatch',
  );
});

test('[buy.goals-are-workable] a goal must be one that the product can pursue, with the values that it needs', async () => {
  const trial = agent.as('trial');
  await trial.call('sync_event_sources', write({ event_sources: [{ event_source_id: 'shop' }] }));
  await control('trial', 'seed_product', {
    product_id: 'goals',
    fixture: { delivery_type: 'guaranteed', format_ids: [{ id: 'display_300x250' }] },
  });
  await control('trial', 'seed_pricing_option', {
    product_id: 'goals',
    pricing_option_id: 'cpm-usd',
    fixture: { pricing_model: 'cpm', currency: 'USD', fixed_price: 5 },
  });
  const aiming = (goal: object) =>
    order({ packages: [displayPackage({ product_id: 'goals', optimization_goals: [goal] })] });
  const onReturn = (source: object) => ({
    kind: 'event',
    target: { kind: 'per_ad_spend', value: 4 },
    event_sources: [{ event_source_id: 'shop', event_type: 'purchase', ...source }],
  });
  const fieldAtFault = async (goal: object) =>
    (await trial.refusal('create_media_buy', aiming(goal))).field.replace(
      'packages[0].optimization_goals[0].',
      '',
    );
  expect(await fieldAtFault(onReturn({}))).toBe('event_sources[0].value_field');
  expect(await fieldAtFault(onReturn({ event_source_id: 'unknown' }))).toBe(
    'event_sources[0].event_source_id',
  );
  expect(await fieldAtFault({ kind: 'metric', metric: 'completed_views', view_duration_seconds: 7 })).toBe(
    'view_duration_seconds',
  );
  const goal = onReturn({ value_field: 'total' });
  expect((await trial.call('create_media_buy', aiming(goal))).packages[0].optimization_goals).toEqual([goal]);
});
