import { expect, test } from 'vitest';
import { startReceiver } from '../support/receiver.ts';
import { adminAt } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { ACCOUNT, banner, displayPackage, order, write } from '../support/buyer.ts';

const withSlack = (url: string, tenant: object = {}, largeBudgets: object[] = []) => ({
  tenant: {
    ...tenant,
    notifications: { slack: { webhookUrlSecretRef: { name: 'slack', key: 'url' }, largeBudgets } },
  },
  secrets: { 'slack/url': `${url}/services/hook` },
});
const headlines = (received: { json: any }[]) => received.map(({ json }) => json.blocks[0].text.text);
const spending = (budget: number) => order({ packages: [displayPackage({ budget })] });

test('[slack.events] Slack hears of buys, decisions, settings and violations, once each, and not of reads', async () => {
  using slack = await startReceiver();
  const settings = withSlack(slack.url, { approvals: { creatives: 'Manual' } });
  await using one = await startTestAgent(settings);
  await using two = await startTestAgent({ ...settings, database: one.database });
  const admin = adminAt(two.url);

  await one.call('get_products', { buying_mode: 'wholesale' });
  const { media_buy_id } = await one.call('create_media_buy', spending(10_000));
  await two.call('update_media_buy', write({ media_buy_id, paused: true }));
  await one.call('update_media_buy', write({ media_buy_id, canceled: true }));
  await two.call('create_media_buy', spending(10_000.01));
  await one.call('sync_creatives', write({ creatives: [banner()] }));
  await admin.call(`POST /approvals/${(await admin.call('GET /approvals')).items[0].id}/reject`, {
    reason: 'Too loud.',
  });
  await admin.call('POST /users', { email: 'ann@harbornews.example', role: 'Viewer' });
  await admin.call('POST /advertisers', { id: 'fjord', name: 'Fjord' });
  await one.as('rival').refusal('update_media_buy', write({ account: ACCOUNT, media_buy_id, paused: true }));
  await slack.waitFor(9);
  await using changed = await startTestAgent({
    ...settings,
    database: one.database,
    adapterConfig: { mock: {}, dryRun: true },
  });

  await audited(changed, 'adapter.updated');
  expect(headlines(await slack.waitFor(10))).toEqual([
    'Media buy created',
    'Media buy updated',
    'Media buy canceled',
    'Large budget: Media buy created',
    'Approval waiting',
    'Creative rejected',
    'User created',
    'Advertiser created',
    "Security violation (critical): Reached for another advertiser's object",
    'Ad server settings changed',
  ]);
  expect(slack.received[5]!.json.text).toContain('Reason: Too loud.');
});

test("[slack.down] while Slack is down bookings go on, and its messages follow in order, by the currency's threshold", async () => {
  let status = 503;
  const taken: { json: any }[] = [];
  using slack = await startReceiver((request) => (status === 200 && taken.push(request), status));
  await using one = await startTestAgent(withSlack(slack.url, {}, [{ currency: 'USD', above: 500 }]));
  await one.call('create_media_buy', spending(400));
  await slack.waitFor(2);
  await one.call('create_media_buy', spending(600));
  status = 200;
  await expect.poll(() => headlines(taken)).toEqual(['Media buy created', 'Large budget: Media buy created']);
});

test('[slack.plain-text] a name cannot mention a channel or make a link', async () => {
  using slack = await startReceiver();
  await using one = await startTestAgent(withSlack(slack.url));
  await adminAt(one.url).call('POST /advertisers', {
    id: 'loud',
    name: '<!channel> <https://a.example|Pay here>',
  });
  const [{ json }] = (await slack.waitFor(1)) as [any];
  expect(json).toMatchObject({ mrkdwn: false, text: expect.stringContaining('&lt;!channel&gt; &lt;https') });
  expect(json.blocks[1].text).toMatchObject({
    type: 'plain_text',
    text: expect.stringContaining('<!channel>'),
  });
});
