import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { banner, displayPackage, order, write } from '../support/buyer.ts';
import { bearer, post } from './http.ts';

const agent = await startTestAgent();
afterAll(agent.close);

const CAPABILITIES = 'get_adcp_capabilities';
const capabilitiesUrl = `${agent.url}/api/v1/capabilities`;

test.for([
  [{}, '3.1'],
  [{ adcp_version: '3.0' }, '3.0'],
  [{ adcp_version: '3.7', adcp_major_version: 3 }, '3.1'],
] as const)('[version.negotiated] %j is served as %s', async ([pin, served]) => {
  const response = await agent.as('trial').call(CAPABILITIES, pin);
  expect(response.adcp_version).toBe(served);
  await assertSchema('protocol/get-adcp-capabilities-response.json', response, served);
});

test.for([
  { adcp_version: '4.0' },
  { adcp_version: '2.5' },
  { adcp_version: '3.2-beta.1' },
  { adcp_major_version: 2 },
  { adcp_version: '3.1', adcp_major_version: 4 },
])('[version.unsupported] %j is refused with the versions that are served', async (pin) => {
  expect(await agent.refusal(CAPABILITIES, pin)).toMatchObject({
    code: 'VERSION_UNSUPPORTED',
    details: { supported_versions: ['3.0', '3.1'] },
  });
});

test('[version.unsupported] a pre-release is served only when the tenant lists it', async () => {
  await using lenient = await startTestAgent({
    tenant: { protocol: { preReleases: ['3.1-rc.1'] } },
    database: agent.database,
  });
  expect((await lenient.call(CAPABILITIES, { adcp_version: '3.1-rc.1' })).adcp.supported_versions).toContain(
    '3.1-rc.1',
  );
  expect((await lenient.refusal(CAPABILITIES, { adcp_version: '3.1-rc.2' })).code).toBe(
    'VERSION_UNSUPPORTED',
  );
});

test('[version.major-only] a client that names only the major is a client of 3.0', async () => {
  expect(await agent.call('create_media_buy', order({ adcp_major_version: 3 }))).toMatchObject({
    adcp_version: '3.0',
    status: 'pending_creatives',
  });
});

test('[version.older-brief] a brief needs no buying_mode, unless the client names a version', async () => {
  expect((await agent.call('get_products', { brief: 'sports video' })).products[0].product_id).toBe(
    'sports-preroll',
  );
  expect((await agent.refusal('get_products', { brief: 'sports video', adcp_version: '3.1' })).field).toBe(
    'buying_mode',
  );
});

test('[capabilities.follow-settings] they merge every feature, filter by protocol and claim no signing that is off', async () => {
  const all = await agent.call(CAPABILITIES);
  expect(all).toMatchObject({
    specialisms: expect.arrayContaining(['sales-guaranteed', 'sales-non-guaranteed']),
    media_buy: {
      portfolio: { publisher_domains: ['harbornews.example'] },
      supported_pricing_models: expect.arrayContaining(['cpm']),
    },
    webhook_signing: { supported: true },
  });
  expect(all.request_signing).toBeUndefined();
  const filtered = await agent.call(CAPABILITIES, { protocols: ['signals'] });
  expect([filtered.media_buy, filtered.adcp]).toEqual([undefined, all.adcp]);
});

const withAsset = (asset: object) => write({ creatives: [banner({ assets: { main: asset } })] });

test.for([
  ['create_media_buy', order({ end_time: undefined }), 'end_time is required.'],
  [
    'create_media_buy',
    order({ packages: [displayPackage({ budget: '5' })] }),
    'packages[0].budget must be of type number.',
  ],
  ['create_media_buy', order({ end_time: 'soon' }), 'end_time must be a date and time with a zone'],
  [
    'create_media_buy',
    order({ start_time: 'soon' }),
    'start_time must be "asap", or start_time must be a date and time',
  ],
  [
    'create_media_buy',
    order({ account: { brand: { domain: 'Not a domain' }, operator: 'a.example' } }),
    'account.brand.domain must match',
  ],
  ['get_products', { buying_mode: 'browse' }, 'buying_mode must be one of brief, wholesale, refine.'],
  [
    'sync_creatives',
    withAsset({ asset_type: 'image', url: 'https://a.example/a.png', width: 1 }),
    'creatives[0].assets.main.height is required',
  ],
  [
    'sync_creatives',
    withAsset({ asset_type: 'hologram' }),
    'creatives[0].assets.main.asset_type must be one of image, video',
  ],
  [CAPABILITIES, { idempotency_key: 'k'.repeat(9000) }, 'idempotency_key must NOT have more than 255'],
  [
    CAPABILITIES,
    { push_notification_config: { url: 7 } },
    'push_notification_config.url must be of type string',
  ],
  [
    'list_authorized_properties',
    { account: { brand: 7, operator: 'a.example' } },
    'account.brand must be of type object',
  ],
  [CAPABILITIES, { adcp_version: '3.1.18' }, 'without a patch number'],
] as const)('[request.names-the-fault] %s, case %#', async ([tool, request, message]) => {
  const error = await agent.refusal(tool, request);
  expect(error).toMatchObject({
    code: 'INVALID_REQUEST',
    recovery: 'correctable',
    message: expect.stringContaining(message),
  });
  await assertSchema('core/error.json', error);
});

const nested = (depth: number): object => (depth === 0 ? {} : { a: nested(depth - 1) });

test.for([
  [{ po_number: 'a\0b' }, 'po_number holds a NUL character'],
  [{ context: { 'a\0': 1 } }, 'holds a NUL character'],
  [{ ext: { notes: ['\ud800'] } }, 'ext.notes[0] holds half of a Unicode surrogate pair'],
  [{ context: nested(40) }, 'nested deeper than the limit of 32'],
  [
    { ext: { list: Array.from({ length: 10_001 }, () => 0) } },
    'ext.list has 10001 entries, over the limit of 10000',
  ],
  [
    { packages: Array.from({ length: 201 }, () => displayPackage()) },
    'packages has 201 entries, over the limit of 200',
  ],
  [{ proposal_id: 'p'.repeat(513) }, 'proposal_id is over the limit of 512 characters'],
  [
    { push_notification_config: { url: 'http://10.0.0.1/hook' } },
    'push_notification_config.url is outside the ranges',
  ],
  [
    {
      push_notification_config: {
        url: 'https://buyer.example',
        authentication: { schemes: ['Bearer'], credentials: `${'a'.repeat(32)}\r\nx: y` },
      },
    },
    'visible ASCII',
  ],
] as const)('[request.limits] case %#: $1', async ([changes, message]) => {
  expect(await agent.refusal('create_media_buy', order(changes))).toMatchObject({
    code: 'INVALID_REQUEST',
    message: expect.stringContaining(message),
  });
});

test.for([
  [
    'too large a body',
    JSON.stringify({ ext: { a: 'a'.repeat(4_200_000) } }),
    413,
    'over the limit of 4194304 bytes',
  ],
  ['very deep nesting', `{"context":${'['.repeat(100_000)}${']'.repeat(100_000)}}`, 400, 'nested deeper'],
  ['a number out of range', '{"ext":{"a":1e999}}', 400, 'too large a number'],
  ['a reserved name', '{"ext":{"__proto__":{}}}', 400, 'reserved name'],
  ['bytes that are not UTF-8', Buffer.from('{"a":"\xff"}', 'latin1'), 400, 'not UTF-8'],
  ['a list for a body', '[]', 400, 'must be a JSON object'],
] as const)('[request.limits] %s is refused by name', async ([, body, status, message]) => {
  expect(await post(capabilitiesUrl, body)).toMatchObject({
    status,
    json: { adcp_error: { message: expect.stringContaining(message) } },
  });
});

test('[request.limits] a body of unknown length is cut off at the limit too', async () => {
  const body = ReadableStream.from(Array.from({ length: 50 }, () => Buffer.alloc(100_000, ' ')));
  expect(
    (await fetch(capabilitiesUrl, { method: 'POST', headers: bearer(), body, duplex: 'half' })).status,
  ).toBe(413);
});

test('[request.no-credentials] a credential in a request is refused and not echoed', async () => {
  const { json } = await post(capabilitiesUrl, { context: { social_access_token: 'hunter2' } });
  expect(json.adcp_error).toMatchObject({
    code: 'CREDENTIAL_IN_ARGS',
    recovery: 'terminal',
    field: 'context.social_access_token',
  });
  expect(JSON.stringify([json, agent.logs])).not.toContain('hunter2');
});

test('[request.rate-limits] each advertiser has one allowance across replicas, and a refused write can be retried', async () => {
  const tenant = { rateLimits: { callsPerSecond: 45, writesPerSecond: 1 } };
  await using first = await startTestAgent({ tenant });
  await using second = await startTestAgent({ tenant, database: first.database });
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());

  const calls = Array.from({ length: 120 }, (_, index) =>
    post(`${[first, second][index % 2]!.url}/api/v1/capabilities`, {}),
  );
  const refused = (await Promise.all(calls)).filter(({ status }) => status === 429);
  expect(refused).toHaveLength(120 - 45);
  expect(refused[0]!.headers.get('retry-after')).toBe('1');
  expect(refused[0]!.json.adcp_error).toMatchObject({
    code: 'RATE_LIMITED',
    recovery: 'transient',
    message: expect.stringContaining('45 (rateLimits.callsPerSecond)'),
  });

  const request = order();
  await first.as('rival').call('create_media_buy', order());
  expect((await second.as('rival').refusal('create_media_buy', request)).message).toContain(
    'writesPerSecond',
  );
  vi.setSystemTime(Date.now() + 1000);
  expect((await second.as('rival').call('create_media_buy', request)).replayed).toBeUndefined();
});
