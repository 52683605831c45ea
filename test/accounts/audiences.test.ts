import { hash } from 'node:crypto';
import { afterAll, expect, test, vi } from 'vitest';
import { AdapterError } from '../../agent/model/ad-server/errors.ts';
import { adapterWith } from '../discovery/catalogue.ts';
import { startTestAgent } from '../support/agent.ts';
import { ACCOUNT, displayPackage, order, SANDBOX_ACCOUNT, write } from '../support/buyer.ts';
import { query } from '../support/sql.ts';

const [syncAudience, logEvents] = [vi.fn(async (..._: any[]) => {}), vi.fn(async (..._: any[]) => {})];
const seller = await startTestAgent({ adapter: adapterWith({}, { syncAudience, logEvents }) });
afterAll(seller.close);

const member = (id: string) => ({ external_id: id, hashed_email: hash('sha256', id) });
const sync = async (audiences?: object[], more: object = {}) =>
  (await seller.call('sync_audiences', write({ audiences, ...more }))).audiences;
const targeting = (id: string, account: object = ACCOUNT) =>
  order({ account, packages: [displayPackage({ targeting_overlay: { audience_include: [id] } })] });
const event = (id: string, more: object = {}) => ({
  event_id: id,
  event_type: 'purchase',
  event_time: '2030-01-01T00:00:00Z',
  ...more,
});

test('[audience.sync] members are added and removed, and audiences listed and deleted', async () => {
  const [a, b] = [member('a'), member('b')];
  expect(await sync([{ audience_id: 'crm', add: [a, b, b] }])).toMatchObject([
    { action: 'created', status: 'ready', total_uploaded_count: 2 },
  ]);
  expect(await sync([{ audience_id: 'crm', add: [a] }])).toMatchObject([{ action: 'unchanged' }]);
  expect(await sync([{ audience_id: 'crm', add: [a], remove: [a, b] }])).toMatchObject([
    { action: 'updated', status: 'too_small', total_uploaded_count: 0 },
  ]);
  expect(await sync()).toMatchObject([{ audience_id: 'crm' }]);
  expect(await sync([{ audience_id: 'new', add: [a] }], { delete_missing: true })).toMatchObject([
    { action: 'created' },
    { audience_id: 'crm', action: 'deleted' },
  ]);
  expect(await query(seller.database.url, 'SELECT audience_id FROM audience_members')).toEqual([
    { audience_id: 'new' },
  ]);
});

test('[audience.reaches-ad-server] an audience that the ad server refused is not stored, and a sandbox sends none', async () => {
  syncAudience.mockClear().mockRejectedValueOnce(new AdapterError('permanent', 'No consent.'));
  const audiences = [{ audience_id: 'refused', add: [member('a')] }];
  expect(await seller.refusal('sync_audiences', write({ audiences }))).toMatchObject({
    message: 'No consent.',
  });
  expect(JSON.stringify(await sync())).not.toContain('refused');
  await sync(audiences, { account: SANDBOX_ACCOUNT });
  expect(syncAudience.mock.calls.map(([, audience]) => audience)).toMatchObject([
    { id: 'refused', add: [member('a')] },
  ]);
});

test.each([
  [new AdapterError('permanent', 'No consent.'), 'INVALID_REQUEST'],
  [new Error('Down.'), 'SERVICE_UNAVAILABLE'],
])(
  '[audience.reaches-ad-server] what the ad server took before "%s" is stored and reported',
  async (trouble, code) => {
    const account = { ...ACCOUNT, operator: `${trouble.name.toLowerCase()}.example` };
    await sync([{ audience_id: 'old', add: [member('a')] }], { account });
    syncAudience.mockResolvedValueOnce().mockRejectedValueOnce(trouble);
    const entries = [
      { audience_id: 'old', delete: true },
      { audience_id: 'next', add: [member('a')] },
    ];
    expect(await sync(entries, { account })).toMatchObject([
      { action: 'deleted' },
      { audience_id: 'next', action: 'failed', errors: [{ code }] },
    ]);
    expect(await sync(undefined, { account })).toEqual([]);
  },
);

test('[audience.owner-only] only its own account can target an audience, and only a sandbox one can be forced', async () => {
  await sync([{ audience_id: 'mine', add: [member('a')] }]);
  expect(await seller.call('create_media_buy', targeting('mine'))).toHaveProperty('media_buy_id');
  const unknown = { message: expect.stringContaining('no audience mine') };
  expect(await seller.as('rival').refusal('create_media_buy', targeting('mine'))).toMatchObject(unknown);
  for (const account of [SANDBOX_ACCOUNT, { ...ACCOUNT, operator: 'other.example' }])
    expect(await seller.refusal('create_media_buy', targeting('mine', account))).toMatchObject(unknown);
  const force = () =>
    seller.call('comply_test_controller', {
      account: SANDBOX_ACCOUNT,
      scenario: 'force_audience_status',
      params: { audience_id: 'mine', status: 'suspended' },
    });
  expect(await force()).toMatchObject({ error: 'NOT_FOUND' });
  await sync([{ audience_id: 'mine', add: [member('a')] }], { account: SANDBOX_ACCOUNT });
  expect(await force()).toMatchObject({ previous_state: 'ready', current_state: 'suspended' });
});

test('[event.log] events are checked against their source, counted once and kept without the person', async () => {
  const sources = [{ event_source_id: 'shop', event_types: ['purchase'], allowed_domains: ['shop.example'] }];
  for (const action of ['created', 'unchanged'])
    expect(
      (await seller.call('sync_event_sources', write({ event_sources: sources }))).event_sources,
    ).toMatchObject([{ action }]);
  const sound = event('1', {
    event_source_url: 'https://www.shop.example/thanks',
    user_match: { click_id: 'click-1' },
  });
  const events = [
    sound,
    event('2', { event_type: 'lead' }),
    event('3', { event_source_url: 'https://notshop.example/' }),
  ];
  const log = (more: object) => write({ account: undefined, event_source_id: 'shop', events, ...more });
  expect(await seller.call('log_event', log({}))).toMatchObject({
    events_received: 3,
    events_processed: 1,
    partial_failures: [{ event_id: '2' }, { event_id: '3' }],
  });
  expect(logEvents.mock.calls).toMatchObject([[{ advertiser: { id: 'acme' } }, { id: 'shop' }, [sound]]]);
  expect((await seller.call('log_event', log({}))).warnings).toEqual(['1 had been logged already.']);
  await seller.call('log_event', log({ test_event_code: 'T', events: [event('4')] }));
  expect(await query(seller.database.url, 'SELECT event FROM conversion_events')).toEqual([
    { event: { ...sound, user_match: undefined } },
  ]);
  expect(await seller.as('rival').refusal('log_event', log({}))).toMatchObject({
    code: 'REFERENCE_NOT_FOUND',
  });
  await seller.call('sync_event_sources', write({ account: SANDBOX_ACCOUNT, event_sources: sources }));
  expect(await seller.refusal('log_event', log({}))).toMatchObject({ code: 'ACCOUNT_AMBIGUOUS' });
});
