import { expect, test } from 'vitest';
import { addressPolicy } from '../../agent/outbound/address-policy.ts';
import { createOutbound } from '../../agent/outbound/guard.ts';
import { startReceiver } from '../support/receiver.ts';

const resolvingTo = (address: string) => async () => [{ address, family: 4 }];
const onlyFirstLoopback = { allowedCIDRs: ['127.0.0.1/32'] };

test.for([
  '10.1.2.3',
  '172.16.0.1',
  '192.168.1.1',
  '100.64.0.1',
  '127.0.0.1',
  '169.254.0.1',
  '0.0.0.0',
  '224.0.0.1',
  '255.255.255.255',
  '::1',
  '::',
  'fd00::1',
  'fe80::1',
  'ff02::1',
  '::ffff:10.0.0.1',
  '64:ff9b::a00:1',
  '2002:a00:1::',
  '::a00:1',
])('[outbound.public-only] the policy refuses %s', (address) => {
  expect(addressPolicy(undefined)(address, true)).toBe('must be on a public address');
});

test('[outbound.allowed-ranges] ranges replace the public rule, and allow plain HTTP only on private ones', () => {
  expect(addressPolicy(undefined)('11.0.0.1', true)).toBeUndefined();
  const policy = addressPolicy(['10.0.0.0/8', '11.0.0.0/8', 'fd00::/8']);
  expect([policy('10.0.0.1', false), policy('fd00::1', false), policy('11.0.0.1', true)]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect(policy('11.0.0.1', false)).toBe('must use HTTPS');
  expect(policy('12.0.0.1', true)).toMatch(/outside the ranges/);
});

test.for([
  ['http://buyer.example/hook', 'must use HTTPS'],
  ['file:///hook', 'must be an HTTPS URL'],
  ['hook', 'must be an HTTPS URL'],
  ['https://me:secret@buyer.example/', 'must not hold a user name or password'],
  ['https://localhost/', 'must be on a public address'],
  ['https://0x7f.1/', 'must be on a public address'],
  ['https://[::ffff:127.0.0.1]/', 'must be on a public address'],
] as const)('[outbound.public-only] checking %s says that it %s', ([url, fault]) => {
  expect(() => createOutbound({}).check(url, 'hook.url')).toThrow(`hook.url ${fault}.`);
});

test('[outbound.checks-connection] a name is judged by the address that it has when the request is made', async () => {
  using allowed = await startReceiver();
  using forbidden = await startReceiver(undefined, '127.0.0.2');
  let address = '127.0.0.1';
  const outbound = createOutbound(onlyFirstLoopback, () => resolvingTo(address)());
  expect((await outbound.fetch(`http://buyer.example:${allowed.port}/`)).status).toBe(200);
  expect(allowed.received[0]!.headers.host).toBe(`buyer.example:${allowed.port}`);

  address = '127.0.0.2';
  await expect(outbound.fetch(`http://buyer.example:${forbidden.port}/`)).rejects.toMatchObject({
    reason: 'refused',
  });
  const byDefault = createOutbound({}, resolvingTo(address));
  await expect(byDefault.fetch(`https://buyer.example:${forbidden.port}/`)).rejects.toMatchObject({
    reason: 'refused',
  });
  expect(forbidden.received).toEqual([]);
});

test('[outbound.checks-redirects] each hop is checked, and neither a POST nor a credential follows one', async () => {
  using forbidden = await startReceiver(undefined, '127.0.0.2');
  const targets: Record<string, string> = { '/near': '/end', '/far': forbidden.url, '/loop': '/loop' };
  using server = await startReceiver(({ url }, response) => {
    const location = targets[new URL(url).pathname];
    response.writeHead(location ? 302 : 200, location ? { location } : {}).end('here');
  });
  const outbound = createOutbound(onlyFirstLoopback);
  expect(Buffer.from((await outbound.fetch(`${server.url}/near`)).body).toString()).toBe('here');
  await expect(outbound.fetch(`${server.url}/far`)).rejects.toMatchObject({ reason: 'refused' });
  await expect(outbound.fetch(`${server.url}/loop`)).rejects.toThrow('redirects more than 3 times');
  expect((await outbound.fetch(`${server.url}/near`, { method: 'POST', body: '{}' })).status).toBe(302);
  expect(
    (await outbound.fetch(`${server.url}/near`, { headers: { Authorization: 'Bearer x' } })).status,
  ).toBe(302);
  expect(forbidden.received).toEqual([]);
});

test('[outbound.bounded] an answer that is too large or never ends is given up', async () => {
  using server = await startReceiver((_, response) => void response.write(Buffer.alloc(2000)));
  const outbound = createOutbound(onlyFirstLoopback);
  await expect(outbound.fetch(server.url, { maxBytes: 1000 })).rejects.toThrow(
    'over the limit of 1000 bytes',
  );
  await expect(outbound.fetch(server.url, { timeoutMs: 100 })).rejects.toMatchObject({ reason: 'timeout' });
});
