import { expect, test } from 'vitest';
import { AdapterError } from '../../agent/model/ad-server/errors.ts';
import { activeOrder, decide, finished, readBack, update, updatePackage, waiting } from '../buys/buying.ts';
import { only, recordingAdapter } from '../buys/recording-adapter.ts';
import { adminAt } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { banner, buyerAt, displayPackage, inDays, order, write } from '../support/buyer.ts';

const large = () => order({ packages: [displayPackage({ budget: 500_000 })] });
const library = async (seller: TestAgent) =>
  (await seller.call('list_creatives')).creatives.map(
    ({ creative_id, name }: any) => `${creative_id} ${name}`,
  );

test.for([55_000, 600_000])(
  '[books.later-request-withdraws] a request for 500,000 is withdrawn by one for %i',
  async (budget) => {
    await using seller = await startTestAgent();
    const buy = await seller.call('create_media_buy', order());
    const first = await seller.call('update_media_buy', updatePackage(buy, { budget: 500_000 }));
    const { id } = await waiting(seller);
    await seller.call('update_media_buy', updatePackage(buy, { budget }));
    expect((await adminAt(seller.url).refusal(`POST /approvals/${id}/approve`, {})).message).toContain(
      'withdrawn',
    );
    expect((await finished(seller, first)).status).toBe('canceled');
    expect((await readBack(seller, buy)).total_budget).toBe(budget === 55_000 ? 55_000 : 5000);
  },
);

test('[books.decision-is-of-a-version] an approval of a buy that has since changed is asked for again', async () => {
  await using seller = await startTestAgent();
  const buy = await seller.call('create_media_buy', order());
  const raise = await seller.call('update_media_buy', updatePackage(buy, { budget: 500_000 }));
  const { id } = await waiting(seller);
  const end = inDays(300);
  await seller.call('update_media_buy', update(buy, { end_time: end }));
  expect((await decide(seller, 'approve')).warnings).toEqual([expect.stringContaining('has changed')]);
  const again = await waiting(seller);
  expect([again.id === id, again.details.endTime, (await readBack(seller, buy)).total_budget]).toEqual([
    false,
    end,
    5000,
  ]);
  await decide(seller, 'approve');
  expect((await finished(seller, raise)).result.total_budget).toBe(500_000);
});

test('[books.decision-is-of-a-version] a creative is approved only as the person saw it', async () => {
  await using seller = await startTestAgent({ tenant: { approvals: { creatives: 'Manual' } } });
  const staff = adminAt(seller.url);
  const buy = await seller.call('create_media_buy', activeOrder());
  const seen = async () => (await staff.call(`GET /media-buys/${buy.media_buy_id}`)).creatives[0].version;
  const [version, { assets }] = [await seen(), banner()];
  const other = { ...assets, landing_page_url: { asset_type: 'url', url: 'https://elsewhere.example/' } };
  await seller.call('sync_creatives', write({ creatives: [banner({ assets: other })] }));
  const approve = { advertiserId: 'acme', id: 'banner', status: 'approved' };
  expect((await staff.refusal('POST /creatives/status', { ...approve, version })).status).toBe(409);
  expect((await staff.send('POST /creatives/status', { ...approve, version: await seen() })).ok).toBe(true);
});

test('[books.may-still-buy] a buy is not booked for an account that was suspended while it waited', async () => {
  await using seller = await startTestAgent();
  const staff = adminAt(seller.url);
  const task = await seller.call('create_media_buy', large());
  const [account] = (await staff.call('GET /advertisers/acme/accounts')).items;
  await staff.call(`PATCH /advertisers/acme/accounts/${account.id}`, { status: 'suspended' });
  const { id } = await waiting(seller);
  expect((await staff.call(`GET /approvals/${id}`)).warnings).toEqual([
    expect.stringContaining('is suspended'),
  ]);
  await decide(seller, 'approve');
  expect((await finished(seller, task)).error.code).toBe('ACCOUNT_SUSPENDED');
  expect((await staff.call('GET /media-buys')).items).toEqual([]);
});

test('[books.may-still-buy] nor for an advertiser that was disabled', async () => {
  await using seller = await startTestAgent();
  const staff = adminAt(seller.url);
  await staff.call('POST /advertisers', { id: 'late', name: 'Late Ltd' });
  const { token } = await staff.call('POST /advertisers/late/tokens', { label: 'First' });
  await buyerAt(seller.url, token).call('create_media_buy', large());
  await staff.call('PATCH /advertisers/late', { disabled: true });
  const { id, warnings } = await decide(seller, 'approve');
  expect(warnings).toEqual([expect.stringContaining('disabled')]);
  await expect.poll(async () => (await staff.call(`GET /approvals/${id}`)).task.status).toBe('failed');
  expect((await staff.call('GET /media-buys')).items).toEqual([]);
});

test('[books.failure-leaves-nothing] a failed or declined request adds no creative, and replaces none', async () => {
  const adServer = recordingAdapter();
  await using seller = await startTestAgent({ adapter: adServer.adapter });
  await seller.call('sync_creatives', write({ creatives: [banner()] }));
  const creatives = [banner({ name: 'Renamed' }), banner({ creative_id: 'new' })];
  adServer.before.associateCreatives = only(1, () => Promise.reject(new AdapterError('permanent', 'No.')));
  await seller.refusal('create_media_buy', activeOrder({}, { creatives }));
  const declined = await seller.call('create_media_buy', activeOrder({}, { creatives, budget: 500_000 }));
  await decide(seller, 'reject', { reason: 'Too much.' });
  await finished(seller, declined);
  expect(await library(seller)).toEqual(['banner Autumn banner']);
  await seller.call('create_media_buy', activeOrder({}, { creatives }));
  expect((await library(seller)).sort()).toEqual(['banner Renamed', 'new Autumn banner']);
});

test('[books.later-request-withdraws] an inline creative does not replace one that was synced while it waited', async () => {
  await using seller = await startTestAgent();
  const task = await seller.call('create_media_buy', activeOrder({}, { budget: 500_000 }));
  await seller.call('sync_creatives', write({ creatives: [banner({ name: 'Newer' })] }));
  await decide(seller, 'approve');
  expect((await finished(seller, task)).result.media_buy_status).toBe('active');
  expect(await library(seller)).toEqual(['banner Newer']);
});

test('[books.earlier-release] the creatives of a request that release 0.1 finished still reach the library and the buy', async () => {
  await using seller = await startTestAgent();
  const task = await seller.call('create_media_buy', activeOrder({}, { budget: 500_000 }));
  await seller.database.query(`UPDATE approvals SET payload = payload - 'bringsCreatives'`);
  await decide(seller, 'approve');
  const buy = (await finished(seller, task)).result;
  await expect.poll(async () => (await readBack(seller, buy)).status).toBe('active');
});
