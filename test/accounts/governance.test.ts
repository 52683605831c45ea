import { randomUUID } from 'node:crypto';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { ACCOUNT, order, SANDBOX_ACCOUNT, write } from '../support/buyer.ts';
import { startRemoteAgent } from '../support/remote-agent.ts';
import { query } from '../support/sql.ts';

const [seller, governor] = await Promise.all([startTestAgent(), startRemoteAgent()]);
afterAll(() => Promise.all([seller.close(), governor.close()]));

const CREDENTIALS = 'governance-token-of-at-least-32-characters';
const agents = [
  {
    url: governor.url.replace('http:', 'https:'),
    authentication: { schemes: ['Bearer'], credentials: CREDENTIALS },
  },
];
const registered = await seller.call('sync_governance', {
  idempotency_key: randomUUID(),
  accounts: [ACCOUNT, SANDBOX_ACCOUNT, { account_id: 'none' }].map((account) => ({
    account,
    governance_agents: agents,
  })),
});
const { accounts } = await seller.call('list_accounts');
// AdCP takes only https here, and the fake has no certificate.
await query(
  seller.database.url,
  `UPDATE accounts SET governance_agents = replace(governance_agents::text, 'https:', 'http:')::jsonb`,
);

const governed = (changes: object = {}) =>
  order({ plan_id: 'autumn', governance_context: 'intent-token', ...changes });
const verdict = (fields: object) =>
  (governor.answer = () => ({ check_id: 'c1', plan_id: 'autumn', explanation: 'Because.', ...fields }));
const countBuys = async () => (await query(seller.database.url, 'SELECT id FROM media_buys')).length;

beforeEach(() => void Object.assign(governor, { calls: [], down: false }));

test('[governance.register] an agent is registered for own accounts only, and its credentials never come back', async () => {
  expect(registered.accounts).toMatchObject([
    { status: 'synced' },
    { status: 'synced' },
    { errors: [{ code: 'ACCOUNT_NOT_FOUND' }] },
  ]);
  expect(accounts[0].governance_agents).toEqual([{ url: agents[0]!.url }]);
  expect(JSON.stringify([registered, accounts, seller.logs])).not.toContain(CREDENTIALS);
});

test('[governance.checks] a buy and a raise are put to the agent, and a pause is not', async () => {
  verdict({ verdict: 'approved', governance_context: 'purchase-token' });
  const { media_buy_id, packages } = await seller.call('create_media_buy', governed());
  await seller.call(
    'update_media_buy',
    write({ media_buy_id, packages: [{ package_id: packages[0].package_id, budget: 7000 }] }),
  );
  await seller.call('update_media_buy', write({ media_buy_id, paused: true }));
  expect(governor.calls).toMatchObject([
    {
      tool: 'check_governance',
      authorization: `Bearer ${CREDENTIALS}`,
      request: {
        plan_id: 'autumn',
        phase: 'purchase',
        governance_context: 'intent-token',
        planned_delivery: { total_budget: 5000 },
      },
    },
    {
      request: {
        phase: 'modification',
        governance_context: 'purchase-token',
        planned_delivery: { total_budget: 7000 },
      },
    },
  ]);
  for (const { request } of governor.calls)
    await assertSchema('governance/check-governance-request.json', request);
});

test.each([
  [
    { verdict: 'denied', findings: [{ category_id: 'budget' }] },
    { code: 'GOVERNANCE_DENIED', details: { findings: [{ category_id: 'budget' }] } },
  ],
  [{ status: 'denied' }, { code: 'GOVERNANCE_DENIED' }],
  [
    { verdict: 'conditions', conditions: [{ field: 'geo' }] },
    { code: 'GOVERNANCE_DENIED', details: { conditions: [{ field: 'geo' }] } },
  ],
  [{ verdict: 'approved', plan_id: 'another' }, { code: 'GOVERNANCE_UNAVAILABLE' }],
  [{ status: 'completed' }, { code: 'GOVERNANCE_UNAVAILABLE' }],
])('[governance.fails-closed] the answer %j books nothing', async (answer, refusal) => {
  verdict(answer);
  const before = await countBuys();
  expect(await seller.refusal('create_media_buy', governed())).toMatchObject(refusal);
  expect(await countBuys()).toBe(before);
});

test('[governance.fails-closed] nor does an agent that is down, or a request that leaves out its plan or token', async () => {
  governor.down = true;
  for (const account of [ACCOUNT, SANDBOX_ACCOUNT])
    expect(await seller.refusal('create_media_buy', governed({ account }))).toMatchObject({
      code: 'GOVERNANCE_UNAVAILABLE',
    });
  for (const field of ['plan_id', 'governance_context'])
    expect(await seller.refusal('create_media_buy', governed({ [field]: undefined }))).toMatchObject({
      code: 'PERMISSION_DENIED',
      field,
    });
});

test('[governance.sandbox-without-plan] a sandbox buy that names no plan is not checked', async () => {
  expect(await seller.call('create_media_buy', order({ account: SANDBOX_ACCOUNT }))).toHaveProperty(
    'media_buy_id',
  );
  expect(governor.calls).toEqual([]);
});
