import { afterAll, expect, test } from 'vitest';
import { signRequest } from '@adcp/sdk/signing/client';
import { generateSigningKey } from '../../crds/credentials.ts';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { order } from '../support/buyer.ts';
import { bearer, get, post, rpc, toolCall } from './http.ts';

const ORIGIN = 'https://sales.harbornews.example';
const newKey = (changes: object = {}) => ({
  ...generateSigningKey(),
  alg: 'EdDSA',
  use: 'sig',
  key_ops: ['verify'],
  adcp_use: 'request-signing',
  ...changes,
});
const [key, revoked, mislabelled, trialKey] = [newKey(), newKey(), newKey({ alg: 'ES256' }), newKey()];
const keySet = (...keys: object[]) => JSON.stringify({ keys: keys.map((jwk) => ({ ...jwk, d: undefined })) });

const settings = {
  tenant: {
    url: ORIGIN,
    auth: {
      requestSigning: {
        keys: ['acme', 'trial'].map((advertiser) => ({
          advertiser,
          jwksSecretRef: { name: advertiser, key: 'jwks' },
        })),
        requiredFor: ['create_media_buy'],
        revokedKeyIds: [revoked.kid],
      },
    },
  },
  secrets: { 'acme/jwks': keySet(key, revoked, mislabelled), 'trial/jwks': keySet(trialKey) },
};
const agent = await startTestAgent(settings);
const replica = await startTestAgent({ ...settings, database: agent.database });
afterAll(() => replica.close().then(agent.close));

const PATH = '/api/v1/capabilities';

function signed(body: string, { url = ORIGIN + PATH, by = key, coverContentDigest = true } = {}) {
  const request = { method: 'POST', url, headers: { 'content-type': 'application/json' }, body };
  return signRequest(request, { keyid: by.kid, alg: 'ed25519', privateKey: by }, { coverContentDigest })
    .headers;
}

const challengeOf = ({ status, headers }: { status: number; headers: Headers }) =>
  status === 401 ? headers.get('www-authenticate') : status;
const refusedAs = (code: string) => `Signature error="request_${code}"`;

test('[signing.verified] a signature is a credential, once, on any replica', async () => {
  const body = JSON.stringify(toolCall('create_media_buy', order({ po_number: 'Größe' })));
  const headers = signed(body, { url: `${ORIGIN}/mcp` });
  const { media_buy_id } = (await post(`${agent.url}/mcp`, body, headers)).json.result.structuredContent;
  expect((await agent.call('get_media_buys', { media_buy_ids: [media_buy_id] })).media_buys).toHaveLength(1);
  expect(challengeOf(await post(`${replica.url}/mcp`, body, headers))).toBe(refusedAs('signature_replayed'));
});

const DUPLICATED = '{"context":{"a":1,"b":"\\"a\\":","\\u0061":2}}';

test.for([
  ['signature_digest_mismatch', '{"ext":{}}', signed('{}')],
  ['signature_components_incomplete', '{}', signed('{}', { coverContentDigest: false })],
  ['signature_invalid', '{}', signed('{}', { url: `https://other.example${PATH}` })],
  ['signature_key_unknown', '{}', signed('{}', { by: newKey() })],
  ['signature_key_unknown', '{}', signed('{}', { by: trialKey })],
  ['signature_key_revoked', '{}', signed('{}', { by: revoked })],
  ['signature_key_purpose_invalid', '{}', signed('{}', { by: mislabelled })],
  ['signature_header_malformed', '{}', { signature: 'sig1=:AAAA:' }],
  ['body_malformed', DUPLICATED, signed(DUPLICATED)],
] as const)(
  '[signing.never-falls-back] %s is refused even beside a good token',
  async ([code, body, headers]) => {
    expect(challengeOf(await post(agent.url + PATH, body, { ...bearer(), ...headers }))).toBe(
      refusedAs(code),
    );
  },
);

test('[signing.verified] equal keys in different objects are no fault', async () => {
  const body = '{"context":{"a":{"a":"}"},"b":[{"a":1},{"a":2}]}}';
  expect((await post(agent.url + PATH, body, { ...bearer(), ...signed(body) })).status).toBe(200);
});

test('[signing.required] an advertiser with keys must sign the listed tools, at every door', async () => {
  const message = { parts: [{ data: { skill: 'create_media_buy', input: order() } }] };
  const bodies = [
    ['/mcp', toolCall('create_media_buy', order())],
    ['/mcp', [toolCall('create_media_buy', order())]],
    ['/a2a', rpc('SendMessage', { message })],
    ['/api/v1/media-buys', order()],
  ] as const;
  for (const [path, body] of bodies) {
    expect(challengeOf(await post(agent.url + path, body))).toBe(refusedAs('signature_required'));
    expect(challengeOf(await post(agent.url + path, body, {}))).toBe(refusedAs('signature_required'));
    expect(challengeOf(await post(agent.url + path, body, bearer('rival')))).toBe(200);
  }
});

test('[signing.webhook-secret] only a signed request may turn webhook signatures off', async () => {
  const authentication = { schemes: ['HMAC-SHA256'], credentials: 's'.repeat(32) };
  const request = order({ push_notification_config: { url: 'https://buyer.example/hook', authentication } });
  expect(challengeOf(await post(`${agent.url}/api/v1/media-buys`, request, bearer('rival')))).toBe(
    refusedAs('signature_required'),
  );
});

test("[signing.removed-advertiser] a key stops with its advertiser's token, without a restart", async () => {
  const ask = () => post(agent.url + PATH, '{}', signed('{}', { by: trialKey }));
  expect((await ask()).status).toBe(200);
  agent.credentials.advertisers = agent.credentials.advertisers.filter(
    ({ advertiserId }) => advertiserId !== 'trial',
  );
  expect(challengeOf(await ask())).toBe(refusedAs('signature_key_revoked'));
});

test('[signing.bad-settings] keys that cannot be read stop the start', async () => {
  await expect(
    startTestAgent({ ...settings, secrets: { 'acme/jwks': 'nonsense' }, database: agent.database }),
  ).rejects.toThrow('the keys of acme are not a JSON Web Key Set');
});

test('[discovery.keys] capabilities lead to brand.json, and brand.json to public keys only', async () => {
  const { identity, request_signing } = await agent.call('get_adcp_capabilities');
  expect(request_signing).toMatchObject({
    supported: true,
    covers_content_digest: 'required',
    required_for: ['create_media_buy'],
  });
  const { json: brand } = await get(identity.brand_json_url.replace(ORIGIN, agent.url));
  await assertSchema('brand.json', brand);
  const { jwks_uri } = brand.agents.find(({ url }: any) => url === `${ORIGIN}/mcp`);
  agent.credentials.signingKeys.push(generateSigningKey());
  const { keys } = (await get(jwks_uri.replace(ORIGIN, agent.url))).json;
  expect(keys.map(({ kid, d }: any) => [kid, d])).toEqual(
    agent.credentials.signingKeys.map(({ kid }) => [kid, undefined]),
  );
});

test('[discovery.adagents] adagents.json authorises this agent for the properties', async () => {
  const { json } = await get(`${agent.url}/.well-known/adagents.json`);
  await assertSchema('adagents.json', json);
  expect(json.authorized_agents[0]).toMatchObject({
    url: `${ORIGIN}/mcp`,
    property_ids: [json.properties[0].property_id],
  });
});
