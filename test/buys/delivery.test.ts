import { expect, test } from 'vitest';
import { AdapterError } from '../../agent/model/ad-server/errors.ts';
import { startTestAgent } from '../support/agent.ts';
import { ACCOUNT, inDays, write } from '../support/buyer.ts';
import { startReceiver } from '../support/receiver.ts';
import { EXAMPLE_PRODUCTS } from '../support/tenant.ts';
import { activeOrder, readBack, update, updatePackage } from './buying.ts';
import { recordingAdapter } from './recording-adapter.ts';

const products = [
  {
    ...EXAMPLE_PRODUCTS[0],
    pricing: [{ id: 'cpm-usd', model: 'cpm', currency: 'EUR', fixedPrice: 10 }],
    reporting: { delayMinutes: 0 },
  },
];

async function start(changes: object = {}) {
  const adServer = recordingAdapter();
  const agent = await startTestAgent({
    adapter: adServer.adapter,
    tenant: { products, timeZone: 'Europe/Vienna' },
    timing: { pollMs: 50 },
  });
  // The background sweep runs once at start. After it, only these tests make the agent read.
  await expect.poll(agent.metrics).toContain('avails_jobs_total{kind="sweep-delivery",outcome="done"} 1');
  const buy = await agent.call('create_media_buy', activeOrder(changes));
  const row = (day: string, amount: string, packageId = buy.packages[0].package_id) => ({
    packageId,
    day,
    impressions: 1000,
    clicks: 5,
    spend: { amount, currency: 'EUR' },
  });
  adServer.reported.rows = [
    row('2026-03-28', '0.1'),
    row('2026-03-29', '0.2'),
    row('2026-03-30', '150'),
    row('2026-03-29', '999', 'of-another-order'),
  ];
  const report = (request: object = {}) =>
    agent.call('get_media_buy_delivery', { media_buy_ids: [buy.media_buy_id], ...request });
  const reads = () => adServer.calls.filter((name) => name === 'readDelivery').length;
  return { ...agent, adServer, buy, report, reads };
}

test("[delivery.by-package-and-day] a report holds the buy's own days, added exactly, in the tenant's zone", async () => {
  await using agent = await start();
  expect(
    await agent.report({
      start_date: '2026-03-28',
      end_date: '2026-03-30',
      include_package_daily_breakdown: true,
      include_window_breakdown: true,
      time_granularity: 'monthly',
    }),
  ).toMatchObject({
    currency: 'EUR',
    reporting_period: { start: '2026-03-27T23:00:00.000Z', end: '2026-03-29T22:00:00.000Z' },
    media_buy_deliveries: [
      {
        totals: { impressions: 2000, spend: 0.3, clicks: 10, ctr: 0.005 },
        by_package: [
          {
            rate: 10,
            daily_breakdown: [
              { date: '2026-03-28', spend: 0.1 },
              { date: '2026-03-29', spend: 0.2 },
            ],
          },
        ],
        windows: [
          {
            window_start: '2026-02-28T23:00:00.000Z',
            window_end: '2026-03-31T22:00:00.000Z',
            totals: { spend: 0.3 },
          },
        ],
      },
    ],
  });
  expect((await agent.refusal('get_media_buy_delivery', { start_date: '2026-02-30' })).field).toBe(
    'start_date',
  );
  expect((await agent.report({ reporting_dimensions: { device_type: {} } })).errors).toMatchObject([
    { field: 'reporting_dimensions.device_type' },
  ]);
  expect((await readBack(agent, agent.buy, { include_snapshot: true })).packages[0].snapshot).toMatchObject({
    spend: 150.3,
    delivery_status: 'delivering',
  });
  expect(
    (await agent.refusal('update_media_buy', updatePackage(agent.buy, { budget: 150 }))).message,
  ).toContain('150.3 EUR');
});

test('[delivery.cached] polling reads the ad server once, and old figures say that they are old', async () => {
  await using agent = await start();
  const reports = await Promise.all([1, 2, 3, 4, 5].map(() => agent.report()));
  expect(reports.map(({ aggregated_totals }) => aggregated_totals.spend)).toEqual([
    150.3, 150.3, 150.3, 150.3, 150.3,
  ]);
  await agent.report();
  expect(agent.reads()).toBe(1);

  const asOf = inDays(-1);
  await agent.database.query('UPDATE delivery_reads SET read_at = $1, tried_at = $1', [asOf]);
  agent.adServer.before.readDelivery = () => Promise.reject(new AdapterError('retry', 'Over quota.'));
  for (let polls = 0; polls < 3; polls++) {
    expect(await agent.report()).toMatchObject({
      errors: [{ code: 'STALE_RESPONSE' }],
      media_buy_deliveries: [{ as_of: asOf, totals: { spend: 150.3 } }],
    });
  }
  expect(agent.reads()).toBe(2);
});

test('[delivery.reports] reports are numbered, in the currency of the buy, and end with one final report, across a restart', async () => {
  using receiver = await startReceiver();
  await using agent = await start({
    reporting_webhook: {
      url: receiver.url,
      reporting_frequency: 'monthly',
      authentication: { schemes: ['Bearer'], credentials: 'r'.repeat(32) },
    },
  });
  const reports = () => receiver.received.map(({ json }) => json.result ?? json);
  await agent.database.query('UPDATE report_schedules SET due_at = now()');
  await expect
    .poll(reports)
    .toMatchObject([{ notification_type: 'scheduled', sequence_number: 1, currency: 'EUR' }]);
  await agent.stop();
  await using restarted = await startTestAgent({
    adapter: agent.adServer.adapter,
    database: agent.database,
    tenant: { products },
    timing: { pollMs: 50 },
  });
  await restarted.call('update_media_buy', update(agent.buy, { canceled: true }));
  await expect
    .poll(reports)
    .toMatchObject([
      { sequence_number: 1 },
      { notification_type: 'final', sequence_number: 2, currency: 'EUR' },
    ]);
  expect(await agent.database.query('SELECT due_at FROM report_schedules')).toEqual([{ due_at: null }]);
});

test('[delivery.feedback] [delivery.usage] feedback reaches the ad server or is refused, and usage is kept', async () => {
  await using agent = await start();
  const { media_buy_id } = agent.buy;
  const [period, taken] = [{ start: inDays(-1), end: inDays(0) }, [] as unknown[]];
  const feedback = () => write({ media_buy_id, measurement_period: period, performance_index: 1.2 });
  agent.adServer.after.takePerformanceIndex = (_call, _buy, given) => taken.push(given);
  await agent.call('provide_performance_feedback', feedback());
  await agent.call('update_performance_index', {
    media_buy_id,
    performance_data: [{ product_id: 'homepage-display', performance_index: 0.8 }],
  });
  expect(taken).toMatchObject([{ index: 1.2 }, { index: 0.8, packageId: agent.buy.packages[0].package_id }]);
  agent.adServer.before.takePerformanceIndex = () => 'unsupported';
  expect((await agent.refusal('provide_performance_feedback', feedback())).code).toBe('UNSUPPORTED_FEATURE');

  const usage = { account: ACCOUNT, media_buy_id, vendor_cost: 12.34, currency: 'EUR' };
  expect(
    await agent.call(
      'report_usage',
      write({ reporting_period: period, usage: [usage, { ...usage, currency: 'USD' }] }),
    ),
  ).toMatchObject({ accepted: 1, errors: [{ field: 'usage[1].currency' }] });
  expect(await agent.database.query('SELECT cost, currency FROM usage_reports')).toEqual([
    { cost: '12.34', currency: 'EUR' },
  ]);
});
