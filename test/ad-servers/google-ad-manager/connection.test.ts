import { inspect } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createTokenSource } from '../../../agent/adapters/google-ad-manager/auth.ts';
import {
  googleAdManagerConnection,
  googleAdManagerProduct,
} from '../../../crds/adapters/google-ad-manager.ts';
import { startFakeAdManager } from './fake/index.ts';
import { OAUTH, POD_TOKEN, SERVICE_ACCOUNT } from './fake/sign-in.ts';
import { ads, connect, gam, refused, setUpEachTest } from './support.ts';

setUpEachTest();

const check = ({ server, call }: typeof ads) => server.checkConnection!(call);
const signIns = () => gam.requests.filter(({ path }) => path === '/token').length;

const asUser = (refreshToken: string) => {
  const oauth = {
    clientId: OAUTH.clientId,
    clientSecretRef: { name: 'o', key: 'secret' },
    refreshTokenSecretRef: { name: 'o', key: 'token' },
  };
  return connect(
    gam,
    { serviceAccountSecretRef: undefined, oauth },
    {},
    { 'o/secret': OAUTH.clientSecret, 'o/token': refreshToken },
  );
};

/** The library is told where the metadata server is, so that it never looks for the real one. */
function podTokens(credentialFile = '') {
  vi.stubEnv('GCE_METADATA_IP', '');
  vi.stubEnv('GCE_METADATA_HOST', new URL(gam.url).host);
  vi.stubEnv('NO_PROXY', '127.0.0.1');
  vi.stubEnv('GOOGLE_APPLICATION_CREDENTIALS', credentialFile);
  onTestFinished(() => void vi.unstubAllEnvs());
  return createTokenSource(
    googleAdManagerConnection.parse({ networkCode: '1', workloadIdentity: {} }),
    () => '',
  );
}

test('[gam.sign-in] a service account signs in once, and again when its token is revoked', async () => {
  await check(ads);
  await check(ads);
  expect(signIns()).toBe(1);
  gam.tokens.clear();
  await check(ads);
  expect(signIns()).toBe(2);
});

test('[gam.sign-in] a refresh token signs in, and a bad one is refused without being quoted', async () => {
  await check(asUser(`${OAUTH.refreshToken}\n`));
  const error = await check(asUser('revoked-token')).catch((thrown) => thrown);
  expect(error).toSatisfy(refused('CONFIGURATION_ERROR', 'invalid_grant'));
  expect(inspect(error, { depth: 9 })).not.toMatch(/revoked-token|client-secret/);
});

test("[gam.sign-in] workload identity takes its token from GKE's metadata server", async () => {
  const token = await podTokens().token();
  expect([...gam.tokens]).toEqual([token]);
});

test("[gam.sign-in] federated workload identity exchanges the pod's token", async () => {
  const folder = await mkdtemp(join(tmpdir(), 'avails-identity-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const credentials = {
    type: 'external_account',
    audience: 'the-pool',
    subject_token_type: 'urn:ietf:params:oauth:token-type:jwt',
    token_url: `${gam.url}/token`,
    credential_source: { file: join(folder, 'token') },
  };
  await writeFile(join(folder, 'token'), POD_TOKEN);
  await writeFile(join(folder, 'credentials.json'), JSON.stringify(credentials));
  const token = await podTokens(join(folder, 'credentials.json')).token();
  expect([...gam.tokens]).toEqual([token]);
});

test('an outage of the token endpoint is tried again', async () => {
  gam.faultFor = () => 'failBefore';
  await expect(check(ads)).rejects.toMatchObject({ kind: 'retry' });
  gam.faultFor = undefined;
  await check(ads);
});

test('the connection check fails on the wrong network or trafficker', async () => {
  await expect(check(connect(gam, { networkCode: '999' }))).rejects.toSatisfy(
    refused('CONFIGURATION_ERROR', 'NO_NETWORKS_TO_ACCESS'),
  );
  await expect(check(connect(gam, { traffickerId: '5' }))).rejects.toThrow('users/5');
});

test('[gam.tokens-stay] no setting can send a token to another host', () => {
  const problem = (changes: object) =>
    googleAdManagerConnection.safeParse({ ...gam.connection, ...changes }).error?.message;
  for (const endpoint of [
    'https://thief.example',
    'http://127.0.0.1:80@thief.example',
    'http://127.0.0.1.thief.example:80',
  ])
    expect(problem({ endpoint })).toContain('loopback');
  expect(problem({ serviceAccountSecretRef: undefined, workloadIdentity: {} })).toContain('only to Google');
  expect(problem({ workloadIdentity: {}, endpoint: undefined })).toContain('exactly one');

  const disguised = { ...SERVICE_ACCOUNT, type: 'external_account', token_url: `${gam.url}/token` };
  for (const key of [JSON.stringify(disguised), '{"private_key": "half'])
    expect(() => connect(gam, {}, {}, { 'gam/key.json': key })).toThrow(/^serviceAccountSecretRef must hold/);
});

test.each([
  [{}, 'runOfNetwork'],
  [{ adUnitIds: ['1'], runOfNetwork: true }, 'runOfNetwork'],
  [{ adUnitIds: ['/front'] }, 'digits'],
  [{ adUnitIds: ['1'], lineItemType: 'STANDARD', priority: 12 }, 'range'],
  [{ adUnitIds: ['1'], keyValues: [{ key: 'a', values: ['b*'] }] }, '40 characters'],
])('the product settings %j are not valid', (product, text) => {
  expect(googleAdManagerProduct.safeParse(product).error?.message).toContain(text);
});

test("[gam.rate-limit] requests are paced to the network's quota", async () => {
  await using strict = await startFakeAdManager({ requestsPerSecond: 18 });
  const paced = connect(strict, { requestsPerSecond: 6 });
  await check(paced);
  await Promise.all(Array.from({ length: 9 }, () => check(paced)));
  expect(new Set(strict.requests.map(({ status }) => status))).toEqual(new Set([200]));
});

test('[gam.rate-limit] a spent quota is tried again after the wait that Google advises', async () => {
  await using spent = await startFakeAdManager({ requestsPerSecond: 0 });
  await expect(check(connect(spent))).rejects.toMatchObject({
    kind: 'retry',
    options: { retryAfterSeconds: 5 },
  });
});
