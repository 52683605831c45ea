import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { ROUTES } from '../../agent/admin/api/routes.ts';
import { staffOfSession } from '../../agent/admin/auth/sessions.ts';
import * as sessions from '../../agent/store/console-sessions.ts';
import { hashToken } from '../../crds/credentials.ts';
import { adminAt, signInAs, signInWithToken } from '../support/admin.ts';
import { ADMIN_TOKEN, startTestAgent, tokenOf } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';

const users = ['Admin', 'Approver', 'Viewer'].map((role) => ({ email: `${role}@harbornews.example`, role }));
const routes = Object.keys(ROUTES)
  .filter((route) => route !== 'DELETE /session')
  .map((route) => route.replaceAll(/:\w+/g, 'x'));
const writes = routes.filter((route) => !route.startsWith('GET'));

let one: TestAgent;
let admin: ReturnType<typeof adminAt>;
beforeAll(async () => {
  one = await startTestAgent({ tenant: { console: { users } } });
  admin = adminAt(one.url);
});
afterAll(() => one.close());

async function answeredWith(status: number, client: typeof admin) {
  const found = [];
  for (const route of routes) if ((await client.send(route)).status === status) found.push(route);
  return found;
}

test("[admin.credentials] every route refuses a stranger and a buyer's token", async () => {
  expect(await answeredWith(401, adminAt(one.url, {}))).toEqual(routes);
  expect(await answeredWith(401, adminAt(one.url, { authorization: `Bearer ${tokenOf('acme')}` }))).toEqual(
    routes,
  );
  expect((await adminAt(one.url, {}).send('POST /session', { token: tokenOf('acme') })).status).toBe(401);
  expect(await audited(one, 'violation.invalid_token')).toMatchObject([{ details: { source: '127.0.0.1' } }]);
  expect(await answeredWith(401, admin)).toEqual([]);
});

test('[admin.roles] a Viewer only reads, an Approver also decides, an Admin does all', async () => {
  const as = (role: string) => signInAs(one, `${role}@harbornews.example`);
  const deciding = /^(POST \/approvals\/|POST \/creatives\/|PUT \/media-buys\/x\/delivery)/;
  expect(await answeredWith(403, await as('viewer'))).toEqual(writes);
  expect(await answeredWith(403, await as('approver'))).toEqual(
    writes.filter((route) => !deciding.test(route)),
  );
  expect(await answeredWith(403, await as('admin'))).toEqual([]);
  expect((await audited(one, 'access.refused'))[0].principal.id).toBe('user:viewer@harbornews.example');
});

test("[admin.csrf] a session's writes need its own CSRF token, and must come from this site", async () => {
  const [{ headers }, other] = [await signInWithToken(one.url), await signInWithToken(one.url)];
  const forged = [
    { cookie: headers.cookie! },
    { ...other.headers, cookie: headers.cookie! },
    { ...headers, 'sec-fetch-site': 'same-site' },
  ];
  for (const sent of forged) expect(await answeredWith(403, adminAt(one.url, sent))).toEqual(writes);
  const fromElsewhere = adminAt(one.url, { 'sec-fetch-site': 'cross-site' });
  expect((await fromElsewhere.send('POST /session', { token: ADMIN_TOKEN })).status).toBe(403);
});

test('[admin.sessions] a session works on any replica, until its user is disabled', async () => {
  await using two = await startTestAgent({ database: one.database });
  await admin.call('POST /users', { email: 'Bo@HarborNews.example', role: 'Admin' });
  const bo = adminAt(two.url, (await signInAs(one, 'bo@harbornews.example')).headers);
  expect(await bo.refusal('PATCH /users/bo@harbornews.example', { disabled: true })).toMatchObject({
    status: 409,
  });

  await admin.call('PATCH /users/bo@harbornews.example', { role: 'Viewer' });
  expect((await bo.call('GET /session')).user.role).toBe('Viewer');
  await admin.call('PATCH /users/bo@harbornews.example', { disabled: true });
  expect((await bo.send('GET /users')).status).toBe(401);
  await admin.call('PATCH /users/bo@harbornews.example', { disabled: false });
  expect((await bo.send('GET /users')).status).toBe(401);
  expect(await audited(one, 'user.updated', 3)).toHaveLength(3);
});

test('[admin.sessions] a session ends on sign-out, with age, and with the admin token that began it', async () => {
  const signedOut = await signInWithToken(one.url);
  await signedOut.call('DELETE /session');
  expect((await signedOut.send('GET /users')).status).toBe(401);

  one.credentials.admin.push({ hash: hashToken('second') });
  const [rotated, aged] = [await signInWithToken(one.url, 'second'), await signInWithToken(one.url)];
  one.credentials.admin.pop();
  expect([(await rotated.send('GET /users')).status, (await aged.send('GET /users')).status]).toEqual([
    401, 200,
  ]);
  await one.database.query('UPDATE console_sessions SET expires_at = now()');
  expect((await aged.send('GET /users')).status).toBe(401);
});

test('[admin.cookie-flood] made-up cookies take one database connection between them', async () => {
  const { headers } = await signInWithToken(one.url);
  const staffOf = (cookie: string) => staffOfSession(one.agent, { headers: { cookie } } as never);
  const queries = vi.spyOn(sessions, 'selectSessions');
  const flood = Array.from({ length: 2000 }, (_, n) => staffOf(`avails-session-harbor-news=${n}`));
  expect(await staffOf(headers.cookie!)).toMatchObject({ role: 'Admin' });
  expect(new Set(await Promise.all(flood))).toEqual(new Set([undefined]));
  expect(queries).toHaveBeenCalledTimes(1);
});

test('[admin.yaml-read-only] users and advertisers from YAML cannot be changed, and the refusal says why', async () => {
  const attempts: [string, object?][] = [
    ['PATCH /users/viewer@harbornews.example', { role: 'Admin' }],
    ['DELETE /users/viewer@harbornews.example'],
    ['POST /users', { email: 'viewer@harbornews.example', role: 'Admin' }],
    ['POST /advertisers', { id: 'acme', name: 'Other' }],
    ['PATCH /advertisers/acme', { name: 'Other' }],
    ['POST /advertisers/acme/tokens'],
  ];
  for (const attempt of attempts)
    expect(await admin.refusal(...attempt)).toMatchObject({
      status: 409,
      message: expect.stringContaining('YAML'),
    });
});

test('[admin.bad-input] bad input is refused by name', async () => {
  expect(await admin.refusal('POST /users', { email: 'nobody', role: 'King', rank: 1 })).toMatchObject({
    status: 400,
    problems: [{ path: ['email'] }, { path: ['role'] }, { message: expect.stringContaining('rank') }],
  });
  expect((await admin.refusal('POST /users', {})).message).toBe('email: is needed; role: is needed');
  expect((await admin.refusal('POST /products', { spec: { id: 'x' } })).message).toContain('name: is needed');
  expect((await admin.refusal('GET /audit?success=maybe')).message).toBe('success: must be true or false');
  expect(await admin.refusal('GET /audit?operation=a%00b')).toMatchObject({ status: 400 });
  expect(await admin.refusal('GET /audit?cursor=later')).toMatchObject({ problems: [{ path: ['cursor'] }] });
  expect(await admin.refusal('GET /advertisers/%E0')).toMatchObject({ status: 400 });
  expect(await admin.refusal('GET /nothing')).toMatchObject({ status: 404 });
  const broken = await fetch(`${one.url}/admin/api/users`, {
    method: 'POST',
    headers: admin.headers,
    body: '{"a',
  });
  expect([broken.status, (await broken.json()).error.message]).toEqual([
    400,
    expect.stringContaining('JSON'),
  ]);
});

test("[admin.own-host] with a host of its own, the console is not on the buyers' host, and its cookie is Secure", async () => {
  await using apart = await startTestAgent({
    tenant: { console: { url: 'https://ops.harbornews.example' } },
  });
  const statusAt = async (host: string, path: string) => {
    const [response] = await once(
      get(`${apart.url}${path}`, { headers: { ...admin.headers, host } }),
      'response',
    );
    return response.resume().statusCode;
  };
  expect(await statusAt('ops.harbornews.example', '/admin/api/users')).toBe(200);
  expect(await statusAt('OPS.harbornews.example:443', '/api/activity-stream')).toBe(401);
  for (const path of ['/admin', '/admin/api/users', '/api/activity-stream'])
    expect(await statusAt('sales.harbornews.example', path)).toBe(404);

  await using secure = await startTestAgent({
    database: apart.database,
    tenant: { url: 'https://sales.example' },
  });
  const { headers } = await adminAt(secure.url, {}).send('POST /session', { token: ADMIN_TOKEN });
  expect(headers.get('set-cookie')).toMatch(/^__Host-.*; HttpOnly; Secure; SameSite=Lax$/);
  expect(headers.get('content-security-policy')).toMatch(/default-src 'none'.*frame-ancestors 'none'/);
  expect(headers.get('content-security-policy')).not.toContain('unsafe');
});

test('[admin.documented] the manual lists every route, and no other', () => {
  const listed = readFileSync('docs/admin-api.md', 'utf8').match(/(?<=^\| `)[A-Z]+ \/[^`]+/gm)!;
  expect(listed.toSorted()).toEqual([...Object.keys(ROUTES), 'GET /session', 'POST /session'].toSorted());
});
