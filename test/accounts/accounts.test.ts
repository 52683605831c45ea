import { randomUUID } from 'node:crypto';
import { afterAll, expect, test } from 'vitest';
import { SYSTEM } from '../../agent/model/audit.ts';
import { setAccountStatus } from '../../agent/sales/accounts/status.ts';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { order, SANDBOX_ACCOUNT } from '../support/buyer.ts';

const terms = {
  billing: ['operator', 'agent'],
  paymentTerms: ['net_45', 'prepay'],
  operatorBillingOnly: ['rival'],
};
const seller = await startTestAgent({ tenant: { accounts: terms } });
afterAll(seller.close);

const key = (name: string) => ({ brand: { domain: `${name}.example` }, operator: 'agency.example' });
const entry = (name: string, more: object = {}) => ({ ...key(name), billing: 'operator', ...more });
const sync = async (accounts: object[], more: object = {}, advertiser = 'acme') =>
  (await seller.as(advertiser).call('sync_accounts', { idempotency_key: randomUUID(), accounts, ...more }))
    .accounts;
const listed = async (request: object, advertiser = 'acme') =>
  (await seller.as(advertiser).call('list_accounts', request)).accounts;
const play = (scenario: string, params: object) =>
  seller.call('comply_test_controller', { account: SANDBOX_ACCOUNT, scenario, params });

test('[account.sync] an account is created, left and updated, and its bank details never come back', async () => {
  const billing_entity = {
    legal_name: 'Tents Ltd',
    bank: { account_holder: 'Tents', iban: 'DE75512108001245126199' },
  };
  expect(await sync([entry('tents')], { dry_run: true })).toMatchObject([{ action: 'created' }]);
  expect(await listed({ account: key('tents') })).toEqual([]);
  const [created] = await sync([entry('tents', { billing_entity })]);
  expect(created).toMatchObject({ action: 'created', status: 'active', payment_terms: 'net_45' });
  expect(await sync([entry('tents', { billing_entity })])).toMatchObject([{ action: 'unchanged' }]);
  const account = { account_id: created.account_id };
  expect(await sync([{ account, payment_terms: 'prepay' }])).toMatchObject([
    { action: 'updated', ...account },
  ]);
  const shown = await listed({ account });
  expect(shown).toMatchObject([{ payment_terms: 'prepay', billing_entity: { legal_name: 'Tents Ltd' } }]);
  expect(JSON.stringify([created, shown, seller.logs])).not.toContain('DE7551');
  expect(await sync([{ account: key('unknown') }])).toMatchObject([
    { errors: [{ code: 'UNSUPPORTED_PROVISIONING' }] },
  ]);
  const old = await seller.call('sync_accounts', {
    idempotency_key: randomUUID(),
    adcp_version: '3.0',
    accounts: [entry('tents')],
  });
  await assertSchema('account/sync-accounts-response.json', old, '3.0');
});

test('[account.unsynced] a write opens the account that it names, and a read opens none', async () => {
  await seller.call('get_products', { buying_mode: 'wholesale', account: key('browsing') });
  expect(await listed({ account: key('browsing') })).toEqual([]);
  const { media_buy_id: id } = await seller.call('create_media_buy', order({ account: key('boots') }));
  const [{ account_id, action }] = await sync([entry('boots')]);
  expect(action).toBe('created');
  const { media_buys: buys } = await seller.call('get_media_buys', {
    account: { account_id },
    media_buy_ids: [id],
  });
  expect(buys).toMatchObject([{ media_buy_id: id, account: { account_id } }]);
});

test('[account.billing-gates] terms that are not on offer fail their entry alone', async () => {
  const entries = [
    entry('a', { billing: 'advertiser' }),
    entry('b', { billing: 'agent' }),
    entry('c', { payment_terms: 'net_90' }),
    entry('d'),
  ];
  expect(await sync(entries, {}, 'rival')).toMatchObject([
    {
      action: 'failed',
      errors: [{ code: 'BILLING_NOT_SUPPORTED', details: { supported_billing: ['operator', 'agent'] } }],
    },
    {
      errors: [
        {
          code: 'BILLING_NOT_PERMITTED_FOR_AGENT',
          details: { rejected_billing: 'agent', suggested_billing: 'operator' },
        },
      ],
    },
    { errors: [{ code: 'PAYMENT_TERMS_NOT_SUPPORTED' }] },
    { action: 'created' },
  ]);
  expect(await listed({ account: key('b') }, 'rival')).toEqual([]);
});

test("[account.owner-only] another advertiser's account looks like a missing one", async () => {
  const [{ account_id }] = await sync([entry('stoves')]);
  expect(await listed({ account: { account_id } }, 'rival')).toEqual([]);
  expect(
    await seller.as('rival').refusal('create_media_buy', order({ account: { account_id } })),
  ).toMatchObject({ code: 'ACCOUNT_NOT_FOUND' });
  expect((await sync([entry('stoves')], {}, 'rival'))[0].account_id).not.toBe(account_id);
  expect(await audited(seller, 'violation.foreign_object')).not.toEqual([]);
});

test.each([
  ['suspended', 'ACCOUNT_SUSPENDED'],
  ['payment_required', 'ACCOUNT_PAYMENT_REQUIRED'],
  ['closed', 'ACCOUNT_NOT_FOUND'],
] as const)(
  '[account.status-gates] an account that is %s cannot buy, at once, and syncing does not help',
  async (status, code) => {
    const name = status.replace('_', '-');
    const [{ account_id: id }] = await sync([entry(name)]);
    await seller.call('get_products', { buying_mode: 'wholesale', account: key(name) });
    await setAccountStatus(seller.agent, SYSTEM, { advertiserId: 'acme', id }, status);
    await sync([entry(name)]);
    expect(await seller.refusal('create_media_buy', order({ account: key(name) }))).toMatchObject({ code });
  },
);

test('[account.delete-missing] accounts left out are closed, and can be synced again', async () => {
  await sync([entry('kept'), entry('left')], {}, 'trial');
  expect(await sync([entry('kept')], { delete_missing: true }, 'trial')).toMatchObject([
    { action: 'unchanged' },
    { status: 'closed', ...key('left') },
  ]);
  expect(await listed({ status: 'active' }, 'trial')).toMatchObject([{ ...key('kept'), sandbox: true }]);
  expect(await sync([entry('left')], {}, 'trial')).toMatchObject([{ action: 'updated', status: 'active' }]);
  const first = await seller.as('trial').call('list_accounts', { pagination: { max_results: 1 } });
  const second = await seller
    .as('trial')
    .call('list_accounts', { pagination: { cursor: first.pagination.cursor } });
  expect([...first.accounts, ...second.accounts]).toEqual(await listed({}, 'trial'));
  expect(second.pagination).toEqual({ has_more: false });
});

test('[account.controller] the controller seeds and moves sandbox accounts, and no others', async () => {
  await play('seed_account', { account_id: 'seeded', fixture: key('seeded') });
  expect(await listed({ account: { ...key('seeded'), sandbox: true } })).toMatchObject([
    { account_id: 'seeded' },
  ]);
  const force = (account_id: string, status: string) => play('force_account_status', { account_id, status });
  expect(await force('seeded', 'closed')).toMatchObject({
    previous_state: 'active',
    current_state: 'closed',
  });
  expect(await force('seeded', 'active')).toMatchObject({
    error: 'INVALID_TRANSITION',
    current_state: 'closed',
  });
  const madeUp = { buying_mode: 'wholesale', account: { account_id: 'made-up' } };
  expect(await seller.as('trial').call('get_products', madeUp)).toMatchObject({ sandbox: true });
  expect(await seller.refusal('get_products', madeUp)).toMatchObject({ code: 'ACCOUNT_NOT_FOUND' });
  const [live] = await sync([entry('live')]);
  expect(await force(live.account_id, 'suspended')).toMatchObject({ error: 'NOT_FOUND' });
});
