import { afterAll, expect, test } from 'vitest';
import { activeOrder, update } from '../buys/buying.ts';
import { recordingAdapter } from '../buys/recording-adapter.ts';
import { startTestAgent } from '../support/agent.ts';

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
