import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { judgeToken } from '../../agent/sales/accounts/advertisers.ts';
import { adminAt } from '../support/admin.ts';
import { startTestAgent, tokenOf } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { buyerAt, inDays } from '../support/buyer.ts';

let one: TestAgent;
let two: TestAgent;
let admin: ReturnType<typeof adminAt>;
beforeAll(async () => {
  one = await startTestAgent();
  two = await startTestAgent({ database: one.database });
  admin = adminAt(one.url);
});
afterAll(() => two.close().then(one.close));

async function newAdvertiser(id: string) {
  await admin.call('POST /advertisers', { id, name: `The ${id}` });
  const issued = await admin.call(`POST /advertisers/${id}/tokens`);
  return { ...issued, path: `/advertisers/${id}/tokens/${issued.id}` };
}

/** On the replica that was not told of the change. */
const refusalOf = async (token: string) => (await judgeToken(two.agent, token)).refused;

test('[token.shown-once] a new token works on every replica at once, and its value is kept nowhere', async () => {
  expect(await refusalOf('warms the other replica')).toBe('invalid_token');
  const { token } = await newAdvertiser('fjord');
  await buyerAt(two.url, token).call('get_adcp_capabilities');
  expect(await judgeToken(two.agent, token)).toMatchObject({
    advertiser: { id: 'fjord', name: 'The fjord' },
  });

  const kept = [
    await admin.call('GET /advertisers/fjord/tokens'),
    await audited(one, 'token.issued'),
    await one.database.query('SELECT * FROM advertiser_tokens'),
    one.logs,
  ];
  expect(kept[0].items).toMatchObject([{ state: 'active', label: 'API token' }]);
  expect(JSON.stringify(kept)).not.toContain(token);
});

test('[token.revoke] once revoking is answered, no replica takes the token, and it cannot come back', async () => {
  const { token, path } = await newAdvertiser('birch');
  expect(await refusalOf(token)).toBeUndefined();
  await admin.call(`POST ${path}/revoke`);
  await expect(buyerAt(two.url, token).call('get_products')).rejects.toThrow('HTTP 401');
  expect(await audited(one, 'violation.revoked_token')).toMatchObject([
    { principal: { id: 'advertiser:birch' } },
  ]);
  expect(await admin.refusal(`PATCH ${path}`, { expiresAt: null })).toMatchObject({ status: 409 });
});

test('[token.rotate] a rotated token works for the overlap, which never lengthens its life', async () => {
  const old = await newAdvertiser('cedar');
  const tomorrow = inDays(1);
  await admin.call(`PATCH ${old.path}`, { expiresAt: tomorrow });
  const next = await admin.call(`POST ${old.path}/rotate`, { overlapSeconds: 7 * 86_400 });
  expect([await refusalOf(old.token), await refusalOf(next.token)]).toEqual([undefined, undefined]);
  expect((await admin.call('GET /advertisers/cedar/tokens')).items[1].expiresAt).toBe(tomorrow);

  const last = await admin.call(`POST /advertisers/cedar/tokens/${next.id}/rotate`, { overlapSeconds: 0 });
  expect([await refusalOf(next.token), await refusalOf(last.token)]).toEqual(['expired_token', undefined]);
});

test('[token.revoke] tokens stop with their advertiser, and when YAML takes its id', async () => {
  const { token } = await newAdvertiser('dune');
  await admin.call('PATCH /advertisers/dune', { disabled: true });
  expect(await refusalOf(token)).toBe('revoked_token');
  await admin.call('PATCH /advertisers/dune', { disabled: false, adServerId: '77' });
  expect(await judgeToken(two.agent, token)).toMatchObject({ advertiser: { adServerId: '77' } });

  await using declared = await startTestAgent({
    database: one.database,
    tenant: { advertisers: [{ id: 'dune', name: 'From YAML' }] },
  });
  expect((await judgeToken(declared.agent, token)).refused).toBe('revoked_token');
  expect(await adminAt(declared.url).call('GET /advertisers/dune')).toMatchObject({
    name: 'From YAML',
    source: 'yaml',
  });
});

test('[token.flood] a YAML token costs no query, and thousands of bad ones share one', async () => {
  const { token } = await newAdvertiser('elm');
  await refusalOf(token);
  const queries = vi.spyOn(two.agent.db, 'selectFrom');
  const lookups = () =>
    queries.mock.calls.filter(([table]) => JSON.stringify(table).includes('advertiser')).length;
  expect(await refusalOf(tokenOf('acme'))).toBeUndefined();
  expect(lookups()).toBe(0);

  const flood = Array.from({ length: 5000 }, (_, n) => refusalOf(`guess-${n}`));
  expect(await refusalOf(token)).toBeUndefined();
  expect(new Set(await Promise.all(flood))).toEqual(new Set(['invalid_token']));
  expect(lookups()).toBe(1);
});
