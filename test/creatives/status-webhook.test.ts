import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startFakeServer } from '../ad-servers/fake-server.ts';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { SANDBOX_ACCOUNT as account } from '../support/buyer.ts';
import { bannerCalled, sync } from './samples.ts';

test("[creative.status-webhook] a subscriber hears of the seller's decision, and not of the buyer's own sync", async () => {
  const events: any[] = [];
  const subscriber = await startFakeServer({
    errorBody: () => ({}),
    routes: {
      'POST /events': ({ body }) => {
        if (!body.challenge) events.push(body);
        return { body: { challenge: body.challenge } };
      },
    },
  });
  onTestFinished(() => subscriber.close());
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
  await vi.waitFor(() => expect(events).toHaveLength(1), 20_000);
  expect(events[0]).toMatchObject({
    creative_id: 'watched',
    transition: { from: 'approved', to: 'rejected' },
    reason_code: 'policy_revocation',
    reason_detail: 'Misleading.',
  });
  await assertSchema('creative/creative-status-changed-webhook.json', events[0]);
});
