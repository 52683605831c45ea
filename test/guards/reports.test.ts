import { afterAll, expect, test } from 'vitest';
import { AdapterError } from '../../agent/model/ad-server/errors.ts';
import { dayOf } from '../../agent/model/calendar.ts';
import { activeOrder, update } from '../buys/buying.ts';
import { recordingAdapter } from '../buys/recording-adapter.ts';
import { assertResponse } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { inDays } from '../support/buyer.ts';
import { startReceiver } from '../support/receiver.ts';
import { EXAMPLE_PRODUCTS } from '../support/tenant.ts';

const adServer = recordingAdapter();
const seller = await startTestAgent({
  adapter: adServer.adapter,
  timing: { pollMs: 50 },
  tenant: { products: [{ ...EXAMPLE_PRODUCTS[0], reporting: { delayMinutes: 0 } }] },
});
afterAll(() => seller.close());

const reporting = (url: string, requested_metrics?: string[]) =>
  activeOrder({
    reporting_webhook: {
      url,
      requested_metrics,
      reporting_frequency: 'monthly',
      authentication: { schemes: ['Bearer'], credentials: 'r'.repeat(32) },
    },
  });

test('[guards.requested-metrics] a report holds the metrics that were asked for, and one that cannot be is refused', async () => {
  using receiver = await startReceiver();
  const buy = await seller.call('create_media_buy', reporting(receiver.url, ['ctr']));
  const spend = { amount: '12.5', currency: 'USD' };
  const [day, packageId] = [dayOf(Date.now(), seller.agent.config.timeZone), buy.packages[0].package_id];
  adServer.reported.rows = [{ packageId, day, impressions: 1000, clicks: 5, spend }];
  await seller.call('update_media_buy', update(buy, { canceled: true }));
  await expect.poll(() => receiver.received).toHaveLength(1);
  const { result } = receiver.received[0]!.json;
  await assertResponse('get_media_buy_delivery', { status: 'completed', ...result });
  const [{ totals, by_package }] = result.media_buy_deliveries;
  expect(totals).toEqual({ impressions: 1000, spend: 12.5, ctr: 0.005 });
  expect(by_package[0]).toMatchObject({ ctr: 0.005, rate: 12.5 });
  expect(by_package[0]).not.toHaveProperty('clicks');
  expect(await seller.refusal('create_media_buy', reporting(receiver.url, ['clicks', 'roas']))).toMatchObject(
    {
      code: 'UNSUPPORTED_FEATURE',
      field: 'reporting_webhook.requested_metrics[1]',
    },
  );
});

test('[guards.final-report-ends] a final report that the ad server never gives figures for goes out as partial', async () => {
  using receiver = await startReceiver();
  adServer.before.readDelivery = () => Promise.reject(new AdapterError('permanent', 'No such order.'));
  const buy = await seller.call('create_media_buy', reporting(receiver.url));
  await seller.call('update_media_buy', update(buy, { canceled: true }));
  await expect.poll(seller.metrics).toContain('avails_jobs_total{kind="send-report",outcome="retry"}');
  expect(receiver.received).toEqual([]);
  await seller.database.query(`UPDATE media_buys SET document = document || $1`, [{ updatedAt: inDays(-4) }]);
  await expect
    .poll(() => receiver.received)
    .toMatchObject([{ json: { result: { notification_type: 'final', partial_data: true } } }]);
});
