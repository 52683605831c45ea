import { afterAll, describe, expect, test } from 'vitest';
import { hashToken } from '../../crds/credentials.ts';
import { startTestAgent, tokenOf } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { bearer, post, rpc, toolCall } from './http.ts';

const plain = await startTestAgent();
const aliased = await startTestAgent({
  tenant: {
    auth: {
      legacyHeaderAliases: ['X-ADCP-Auth', 'x-api-key'],
      trustedProxies: ['127.0.0.0/8', '10.0.0.0/8'],
    },
  },
});
afterAll(() => Promise.all([plain.close(), aliased.close()]));

const DOORS = [
  ['/mcp', toolCall('get_adcp_capabilities')],
  ['/mcp', rpc('tools/list')],
  ['/a2a', rpc('tasks/get', { id: 'any' })],
  ['/api/v1/capabilities', {}],
] as const;

const ask = ({ url }: TestAgent, headers: Record<string, string>) =>
  post(`${url}/api/v1/capabilities`, {}, headers);

/** Whom the audit trail says that the call came from. */
async function callerOf(agent: TestAgent, headers: Record<string, string>) {
  const before = agent.logs.length;
  const { status } = await ask(agent, headers);
  const entry = agent.logs.slice(before).find(({ audit }) => audit?.operation === 'get_adcp_capabilities');
  return entry?.audit.principal.id ?? status;
}

describe.for(DOORS)('at %s', ([path, body]) => {
  test('[auth.token-required] a missing or wrong token gets 401 and a Bearer challenge', async () => {
    const [missing, wrong] = [
      await post(plain.url + path, body, {}),
      await post(plain.url + path, body, bearer('nobody')),
    ];
    expect([missing.status, wrong.status]).toEqual([401, 401]);
    expect(missing.headers.get('www-authenticate')).toBe('Bearer realm="adcp"');
    expect(wrong.headers.get('www-authenticate')).toMatch(/^Bearer .*invalid_token/);
    expect((missing.json.error?.data ?? missing.json).adcp_error.code).toBe('AUTH_MISSING');
    expect((wrong.json.error?.data ?? wrong.json).adcp_error).toMatchObject({
      code: 'AUTH_INVALID',
      recovery: 'terminal',
    });
  });
});

test("[auth.other-tenant] another tenant's token gets 401 and nothing of either tenant", async () => {
  aliased.credentials.advertisers.push({ advertiserId: 'acme', hash: hashToken('only-at-the-other-tenant') });
  const headers = { authorization: 'Bearer only-at-the-other-tenant' };
  expect((await ask(aliased, headers)).status).toBe(200);
  const { status, json } = await ask(plain, headers);
  expect(status).toBe(401);
  expect(JSON.stringify(json)).not.toMatch(/harbor|acme/i);
  expect(JSON.stringify(plain.logs)).not.toContain('only-at-the-other-tenant');
  expect(await plain.metrics()).toMatch(/avails_auth_failures_total\{reason="invalid_token"\} [1-9]/);
});

test('[auth.alias-off-is-named] a token in x-adcp-auth is refused with the reason', async () => {
  const { status, json, headers } = await ask(plain, { 'x-adcp-auth': tokenOf('acme') });
  expect(headers.get('www-authenticate')).toMatch(/^Bearer .*x-adcp-auth/);
  expect(status).toBe(401);
  expect(json.adcp_error.message).toMatch(/x-adcp-auth.*legacyHeaderAliases.*Authorization: Bearer/);
});

test.for([
  [{ authorization: `bearer  ${tokenOf('acme')}` }, 'advertiser:acme'],
  [{ 'x-adcp-auth': tokenOf('acme') }, 'advertiser:acme'],
  [{ 'x-api-key': `Bearer ${tokenOf('rival')}` }, 'advertiser:rival'],
  [{ 'x-api-key': tokenOf('rival'), 'x-adcp-auth': tokenOf('acme') }, 'advertiser:acme'],
  [{ authorization: '', 'x-api-key': tokenOf('rival') }, 'advertiser:rival'],
  [{ authorization: 'Bearer ', 'x-api-key': tokenOf('rival') }, 'advertiser:rival'],
  [{ ...bearer('nobody'), 'x-api-key': tokenOf('rival') }, 401],
  [{ authorization: tokenOf('acme') }, 401],
] as const)('[auth.alias-order] %j is %s', async ([headers, caller]) => {
  expect(await callerOf(aliased, headers)).toBe(caller);
});

test('[auth.conflict-audited] of two tokens Bearer wins, and the conflict is audited without either', async () => {
  expect(await callerOf(aliased, { ...bearer('trial'), 'x-adcp-auth': tokenOf('acme') })).toBe(
    'advertiser:trial',
  );
  const entries = () => audited(aliased, 'auth.conflicting_tokens').then(JSON.stringify);
  await expect.poll(entries).toMatch(/advertiser:trial/);
  expect(await entries()).not.toContain('test-token');
});

test('[auth.alias-prefix] aliases can be made to need the Bearer prefix', async () => {
  await using strict = await startTestAgent({
    tenant: { auth: { legacyHeaderAliases: ['x-adcp-auth'], requireBearerPrefix: true } },
  });
  expect((await ask(strict, { 'x-adcp-auth': tokenOf('acme') })).json.adcp_error.message).toContain(
    'must have "Bearer "',
  );
  expect((await ask(strict, { 'x-adcp-auth': `Bearer ${tokenOf('acme')}` })).status).toBe(200);
});

test('[auth.source-address] X-Forwarded-For counts only as far as trusted proxies wrote it', async () => {
  const headers = { ...bearer('nobody'), 'x-forwarded-for': '198.51.100.1, 203.0.113.9:4711, 10.0.0.5' };
  const sourcesAt = async (agent: TestAgent) => {
    await ask(agent, headers);
    return new Set(agent.logs.flatMap(({ violation }) => violation?.source ?? []));
  };
  expect(await sourcesAt(plain)).toEqual(new Set(['127.0.0.1']));
  expect(await sourcesAt(aliased)).toContain('203.0.113.9');
});
