// Where Prebid's database, its answers and its ad server disagree. The rows are those of a running Prebid 2.0.0.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { selectStoredBuy } from '../../../agent/store/media-buys.ts';
import { startKevel } from '../../ad-servers/kevel/fake.ts';
import { mediaBuy, mediaPackage, price, principal, product, updates } from './source-database.ts';
import { prepareMove } from './support.ts';

const HELD = [{ user: 'system', text: 'Publisher requires manual approval for all media buy updates' }];
const APPROVED = ['mb_held', 'mb_raised', 'mb_refused', 'mb_retried'];

const withKey = (id: string) => {
  const buy = mediaBuy(id);
  return { ...buy, raw_request: { ...buy.raw_request, idempotency_key: `key-of-${id}` } };
};

const createCall = (id: string, status: string) => ({
  step_id: `step_${id}_${status}`,
  tool_name: 'create_media_buy',
  status,
  request_data: { protocol: 'mcp', idempotency_key: `key-of-${id}` },
  comments: [],
});

let move: Awaited<ReturnType<typeof prepareMove>>;
let report: string[];
const linesOf = (id: string) => report.filter((line) => line.includes(`buy ${id}:`));

beforeAll(async () => {
  move = await prepareMove({
    'harbor-news': {
      adapter_config: [{ adapter_type: 'kevel', kevel_api_key: 'key' }],
      principals: [principal({ platform_mappings: { kevel: { advertiser_id: '11' } } })],
      products: [product('prod_display')],
      pricing_options: [price('prod_display')],
      media_buys: [
        ...APPROVED.map(withKey),
        mediaBuy('kevel_1', { status: 'pending_creatives', budget: 8000 }, [{}, { budget: 3000 }]),
        mediaBuy('kevel_2', { status: 'pending_creatives' }),
      ],
      media_packages: [
        ...APPROVED.map((id) => mediaPackage(id, `pkg_${id}_1`, { platform_order_id: 'kevel_9' })),
        ...['pkg_1', 'pkg_2'].map((id) => mediaPackage('kevel_1', id, { product_id: null })),
        mediaPackage('kevel_2', 'pkg_at_ten_1', { pricing_info: { rate: 10, currency: 'USD' } }),
      ],
      workflow_steps: [
        ...updates('mb_held', { paused: true }).map((step) => ({ ...step, comments: HELD })),
        ...updates('mb_raised', { budget: 7000 }, { budget: 9000 }),
        createCall('mb_refused', 'failed'),
        createCall('mb_retried', 'failed'),
        createCall('mb_retried', 'approved'),
      ],
    },
  });
  const { stdout } = await move.run(['--database-url', move.database.url, '--kevel-priority-id=51']);
  report = stdout.split('\n');
});
afterAll(() => move.close());

test('[prebid.pauses] a pause that was held for approval never happened, though its task was completed', async () => {
  await using kevel = await startKevel();
  await using seller = await move.serve(kevel.harness.connection);
  expect(await selectStoredBuy(seller.agent.db, 'mb_held')).toMatchObject({ paused: false });
});

test('[prebid.lists-what-is-left] a new total for a buy is listed, since no package has it', () => {
  expect(linesOf('mb_raised')).toEqual([expect.stringContaining('its new total of 9000 USD')]);
});

test('[prebid.lists-what-is-left] a goal that the budget does not buy is listed', () => {
  expect(linesOf('kevel_1')).toEqual([
    expect.stringContaining('package pkg_1 with a goal of 800000, where its budget buys 400000'),
    expect.stringContaining('package pkg_2 with a goal of 800000, where its budget buys 240000'),
  ]);
  expect(linesOf('kevel_2')).toEqual([]);
});

test('[prebid.lists-what-is-left] a buy that was booked by a call that failed is listed', () => {
  expect(linesOf('mb_refused')).toEqual([expect.stringContaining('told the buyer that it failed')]);
  expect(linesOf('mb_retried')).toEqual([]);
});
