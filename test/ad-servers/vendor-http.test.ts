import { afterAll, expect, test } from 'vitest';
import { mockAdapter } from '../../agent/adapters/mock/index.ts';
import { createPacer } from '../../agent/adapters/request-pacer.ts';
import { createVendorHttp, Trial } from '../../index.ts';
import { startFakeServer } from './fake-server.ts';

const fake = await startFakeServer({
  routes: {
    'POST /status/{code}': ({ query }, code) => ({
      status: Number(code),
      body: { query },
      headers: { 'retry-after': '60', location: '/status/200' },
    }),
  },
  errorBody: () => ({}),
});
afterAll(() => fake.close());

const { call } = new Trial({ adapter: mockAdapter, connection: {}, productSettings: {} });
const post = (code: number, { timeoutSeconds = 30, signal = call.signal } = {}) => {
  fake.requests.length = 0;
  return createVendorHttp({
    vendor: 'Vendor',
    baseUrl: fake.url,
    rateLimit: { requests: 1000, seconds: 1 },
    timeoutSeconds,
    credentials: () => ({ query: { token: 's3cret' } }),
    explain: ({ body }) => JSON.stringify(body),
  }).send({ ...call, signal }, { method: 'POST', path: `/status/${code}` });
};

test.for<[number, string, object]>([
  [400, 'permanent', {}],
  [401, 'permanent', { code: 'CONFIGURATION_ERROR' }],
  [307, 'permanent', { code: 'CONFIGURATION_ERROR' }],
  [429, 'retry', { retryAfterSeconds: 60 }],
  [503, 'retry', { retryAfterSeconds: 60 }],
])(
  '[adapters.errors] HTTP %i is a %s error, sent once, that holds no secret',
  async ([code, kind, options]) => {
    await expect(post(code)).rejects.toMatchObject({
      kind,
      options,
      message: expect.stringContaining('"token":"[secret]"'),
    });
    expect(fake.requests).toHaveLength(1);
  },
);

test('[adapters.errors] a request with no answer, or whose call is aborted, is to be retried', async () => {
  const abort = new AbortController();
  fake.faultFor = () => (abort.abort(new Error('Taken over.')), 'hangBefore');
  await expect(post(200, { signal: abort.signal })).rejects.toMatchObject({
    kind: 'retry',
    message: expect.stringContaining('Taken over'),
  });
  await expect(post(200, { timeoutSeconds: 0.05 })).rejects.toMatchObject({
    kind: 'retry',
    message: expect.stringContaining('no answer'),
  });
  fake.faultFor = undefined;
});

test('[adapters.rate-limit] a throttled request is sent again', async () => {
  fake.failOnce('throttle', ({ path }) => path === '/status/201');
  await post(201);
  expect(fake.requests.filter(({ path }) => path === '/status/201').map(({ fault }) => fault)).toEqual([
    'throttle',
    undefined,
  ]);
});

test('[adapters.rate-limit] a request beyond the limit waits its turn', async () => {
  const [takeTurn, abort] = [createPacer({ requests: 2, seconds: 3600 }), new AbortController()];
  const turns = Promise.allSettled([1, 2, 3].map(() => takeTurn(abort.signal)));
  abort.abort();
  expect((await turns).map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'rejected']);
});
