import { randomUUID } from 'node:crypto';
import { afterAll, expect, test } from 'vitest';
import { notifyAccount } from '../../agent/sales/accounts/notifications.ts';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { ACCOUNT } from '../support/buyer.ts';
import { startReceiver } from '../support/receiver.ts';

const receiver = await startReceiver(({ url, json }, response) => {
  response.end(JSON.stringify({ challenge: url.endsWith('/stranger') ? 'what?' : json.challenge }));
});
const seller = await startTestAgent();
afterAll(async () => {
  await seller.close();
  receiver[Symbol.dispose]();
});

const subscriber = (name: string, more: object = {}) => ({
  subscriber_id: name,
  url: `${receiver.url}/${name}`,
  event_types: ['creative.status_changed'],
  ...more,
});
async function subscribe(...configs: object[]) {
  const accounts = [{ ...ACCOUNT, billing: 'operator', notification_configs: configs }];
  return (await seller.call('sync_accounts', { idempotency_key: randomUUID(), accounts })).accounts[0];
}

test('[account.subscribers] an endpoint proves itself once, and then gets the events that it asked for', async () => {
  const authentication = { schemes: ['Bearer'], credentials: 'c'.repeat(32) };
  const configs = [
    subscriber('paused', { active: false }),
    subscriber('purges', { event_types: ['creative.purged'] }),
    subscriber('main', { authentication }),
  ];
  const account = await subscribe(...configs);
  expect(JSON.stringify(account)).not.toContain(authentication.credentials);
  expect(await subscribe(...configs)).toMatchObject({ action: 'unchanged' });
  const challenges = receiver.received.splice(0);
  expect(challenges.map(({ headers }) => 'signature-input' in headers)).toEqual([true, true]);
  for (const { json } of challenges) await assertSchema('core/webhook-challenge.json', json);
  const owner = { advertiserId: 'acme', accountId: account.account_id };
  await notifyAccount(seller.agent, seller.agent.db, owner, 'creative.status_changed', {
    creative_id: 'banner',
  });
  expect(await receiver.waitFor(1)).toMatchObject([
    { url: `${receiver.url}/main`, json: { subscriber_id: 'main', creative_id: 'banner' } },
  ]);
});

test('[account.subscribers-refused] a subscriber that cannot be honoured fails the entry and changes nothing', async () => {
  await subscribe(subscriber('kept', { active: false }));
  const refusals: [object, string, string][] = [
    [subscriber('stranger'), 'VALIDATION_ERROR', 'accounts[0].notification_configs[0].url'],
    [
      subscriber('buys', { event_types: ['final'] }),
      'INVALID_REQUEST',
      'notification_configs[0].event_types[0]',
    ],
    [
      subscriber('feed', { event_types: ['product.priced'] }),
      'UNSUPPORTED_FEATURE',
      'notification_configs[0].event_types[0]',
    ],
  ];
  for (const [config, code, field] of refusals)
    expect(await subscribe(config)).toMatchObject({ action: 'failed', errors: [{ code, field }] });
  const { accounts } = await seller.call('list_accounts');
  expect(accounts[0].notification_configs).toMatchObject([{ subscriber_id: 'kept' }]);
});
