import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { SANDBOX_ACCOUNT as account } from '../support/buyer.ts';
import { startReceiver } from '../support/receiver.ts';
import { bannerCalled, sync } from './samples.ts';

test("[creative.status-webhook] a subscriber hears of the seller's decision, and not of the buyer's own sync", async () => {
  using subscriber = await startReceiver(({ json }, response) => {
    response.end(JSON.stringify({ challenge: json.challenge }));
  });
  await using agent = await startTestAgent();
  const url = `${subscriber.url}/events`;
  const notification_configs = [{ subscriber_id: 'ops', url, event_types: ['creative.status_changed'] }];
  await agent.call('sync_accounts', {
    idempotency_key: randomUUID(),
    accounts: [{ ...account, billing: 'operator', notification_configs }],
  });
  await sync(agent, [bannerCalled('watched')], { account });
  const params = { creative_id: 'watched', status: 'rejected', rejection_reason: 'Misleading.' };
  await agent.call('comply_test_controller', { account, scenario: 'force_creative_status', params });
  const [, ...events] = (await subscriber.waitFor(2)).map(({ json }) => json);
  expect(events).toHaveLength(1);
  expect(events[0]).toMatchObject({
    creative_id: 'watched',
    transition: { from: 'approved', to: 'rejected' },
    reason_code: 'policy_revocation',
    reason_detail: 'Misleading.',
  });
  await assertSchema('creative/creative-status-changed-webhook.json', events[0]);
});
