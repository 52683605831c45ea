import { afterAll, expect, test } from 'vitest';
import { activeOrder, update } from '../buys/buying.ts';
import { recordingAdapter } from '../buys/recording-adapter.ts';
import { startTestAgent } from '../support/agent.ts';
import { inDays } from '../support/buyer.ts';
import { startReceiver } from '../support/receiver.ts';

const adServer = recordingAdapter();
const seller = await startTestAgent({ adapter: adServer.adapter, timing: { pollMs: 50 } });
afterAll(seller.close);

const book = (changes: object = {}) => seller.call('create_media_buy', activeOrder(changes));

test('[delivery.by-package-and-day] a period never ends before it starts', async () => {
  const { media_buy_id: id } = await book();
  const report = await seller.call('get_media_buy_delivery', { media_buy_ids: [id], end_date: '2020-01-01' });
  expect(report.reporting_period).toEqual({
    start: '2020-01-01T05:00:00.000Z',
    end: '2020-01-01T05:00:00.000Z',
  });
});

test('[delivery.named-pages] pages of named buys go on from a buy that has left the filter', async () => {
  const buys = [await book(), await book(), await book()];
  const ids = buys.map(({ media_buy_id }) => media_buy_id);
  const page = (pagination: object) =>
    seller.call('get_media_buys', { media_buy_ids: ids, status_filter: 'active', pagination });
  const { cursor } = (await page({ max_results: 2 })).pagination;
  await seller.call('update_media_buy', update(buys[1], { paused: true }));
  expect((await page({ cursor })).media_buys).toMatchObject([{ media_buy_id: ids[2] }]);
});

const reportsTo = (url: string) => ({
  reporting_webhook: {
    url,
    reporting_frequency: 'monthly',
    authentication: { schemes: ['Bearer'], credentials: 'r'.repeat(32) },
  },
});
const finalReports = (received: { json: any }[]) =>
  received.map(({ json }) => json.result).filter((report) => report.notification_type === 'final');

test("[delivery.final-after-delay] the final report waits out the product's delay, and has the late figures", async () => {
  using receiver = await startReceiver();
  const buy = await book(reportsTo(receiver.url));
  await seller.call('update_media_buy', update(buy, { canceled: true }));
  const sql = (text: string, ...values: unknown[]) =>
    seller.database.query(text, [buy.media_buy_id, ...values]);
  await expect
    .poll(() =>
      sql(`SELECT extract(epoch FROM due_at - (document ->> 'updatedAt')::timestamptz)::int / 60 AS minutes
        FROM report_schedules JOIN media_buys ON id = media_buy_id WHERE id = $1`),
    )
    .toEqual([{ minutes: 240 }]);
  expect(finalReports(receiver.received)).toEqual([]);

  const [packageId, spend] = [buy.packages[0].package_id, { amount: '12.5', currency: 'USD' }];
  adServer.reported.rows = [{ packageId, day: inDays(0).slice(0, 10), impressions: 1000, spend }];
  await sql('UPDATE media_buys SET document = document || $2 WHERE id = $1', {
    startTime: inDays(-2),
    updatedAt: inDays(-1),
  });
  await expect
    .poll(async () => {
      // Each time, since a job that read the buy before it was rewound puts the report off again.
      await sql(
        'UPDATE report_schedules SET due_at = $2 WHERE media_buy_id = $1 AND due_at IS NOT NULL',
        inDays(-1),
      );
      return finalReports(receiver.received);
    })
    .toMatchObject([{ partial_data: false, media_buy_deliveries: [{ totals: { spend: 12.5 } }] }]);
});

test('[delivery.final-after-delay] a buy that never started has no figures to wait for', async () => {
  using receiver = await startReceiver();
  const buy = await book({ ...reportsTo(receiver.url), start_time: inDays(1) });
  await seller.call('update_media_buy', update(buy, { canceled: true }));
  await expect.poll(() => finalReports(receiver.received)).toHaveLength(1);
});
