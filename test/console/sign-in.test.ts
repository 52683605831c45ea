import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { adminAt } from '../support/admin.ts';
import { startTestAgent, tokenOf } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { launch, ROOT, scratchFolder } from '../support/cli.ts';
import { createDatabase } from '../support/database.ts';
import { fill, newPage, press, shows } from './browser.ts';
import { CLIENT, startIdentityProvider } from './identity-provider.ts';

let provider: Awaited<ReturnType<typeof startIdentityProvider>>;
let one: TestAgent;

const settingsFor = (issuer: string, more: object = {}) => ({
  tenant: {
    ...more,
    console: {
      oidc: { issuer, clientId: CLIENT.id, clientSecretRef: { name: 'oidc', key: 'secret' } },
      users: [{ email: 'adops@harbornews.example', role: 'Admin' }],
    },
  },
  secrets: { 'oidc/secret': `${CLIENT.secret}\n` },
});

beforeAll(async () => {
  provider = await startIdentityProvider();
  one = await startTestAgent(settingsFor(provider.issuer));
  provider.register(one.url);
});
afterAll(() => one.close().then(provider.close));

async function signInAs(login: string, start = `${one.url}/admin`) {
  const page = await newPage();
  await page.goto(start);
  await page.getByRole('link', { name: 'Continue with single sign-on' }).click();
  await fill(page, 'Login', login);
  await press(page, 'Log in');
  return page;
}

test('[console.oidc] a sign-in begun on one replica ends on another, at the page that was asked for', async () => {
  await using two = await startTestAgent({
    ...settingsFor(provider.issuer, { url: one.url }),
    database: one.database,
  });
  const page = await signInAs('AdOps@harbornews.example', `${two.url}/admin/users`);
  await shows(page, 'Add user');
  expect(page.url()).toBe(`${one.url}/admin/users`);
  expect(await page.evaluate(() => document.cookie)).toBe('');
  expect(await audited(one, 'session.started')).toMatchObject([
    { principal: { id: 'user:adops@harbornews.example', name: 'AdOps' } },
  ]);
  await press(page, 'Sign out');
  await shows(page, 'Sign in to Harbor News');
});

test('[console.oidc] a stranger and an unverified address are turned away', async () => {
  await shows(await signInAs('stranger@elsewhere.example'), 'You have no access');
  await shows(await signInAs('adops@harbornews.example?'), 'no verified email address');
  expect((await audited(one, 'session.refused', 2)).map(({ error }) => error)).toEqual([
    'UNKNOWN_USER',
    'UNVERIFIED_EMAIL',
  ]);
});

test("[console.oidc] an answer that belongs to no sign-in of this browser's is refused", async () => {
  const get = (path: string, cookie = '') =>
    fetch(`${one.url}/admin/oidc${path}`, { redirect: 'manual', headers: { cookie } });
  const cookie = (await get('/start?next=//elsewhere.example')).headers.getSetCookie()[0]!.split(';')[0]!;
  expect(Buffer.from(cookie.split('.')[1]!, 'base64url').toString()).toBe('/admin/');
  expect((await get('/callback?code=a&state=b')).headers.get('location')).toBe('/admin/?failure=expired');
  expect((await get('/callback?code=a&state=b', cookie)).headers.get('location')).toBe(
    '/admin/?failure=failed',
  );
});

test('[console.oidc] a Viewer is offered no changes, and is out as soon as they are disabled', async () => {
  await adminAt(one.url).call('POST /users', { email: 'sales@harbornews.example', role: 'Viewer' });
  const page = await signInAs('sales@harbornews.example', `${one.url}/admin/users`);
  await shows(page, 'adops@harbornews.example');
  expect(await page.getByRole('main').getByRole('button').count()).toBe(0);
  await adminAt(one.url).call('PATCH /users/sales@harbornews.example', { disabled: true });
  await shows(page, 'Sign in to Harbor News');
});

test('[console.oidc] with the provider down, the page says so and the admin token still signs in', async () => {
  const gone = await startIdentityProvider();
  gone.close();
  await using alone = await startTestAgent(settingsFor(gone.issuer));
  const page = await newPage();
  await page.goto(`${alone.url}/admin/oidc/start`);
  await shows(page, 'The identity provider cannot be reached');
  await page.getByText('Use the admin token', { exact: true }).click();
  await fill(page, 'Admin token', tokenOf('acme'));
  await press(page, 'Sign in');
  await shows(page, "not this tenant's admin token");
  await fill(page, 'Admin token', 'test-admin-token');
  await press(page, 'Sign in');
  await shows(page, 'Daily spend');
});

test('[console.link] the link that the built `avails dev` prints signs in, and leaves no token in the address', async () => {
  using folder = scratchFolder();
  await using database = await createDatabase({ empty: true });
  const flags = ['--port', '0', '--data-dir', folder.path, '--database-url', database.url];
  await using dev = launch([process.execPath, join(ROOT, 'dist/avails.js'), 'dev', ...flags]);
  const [link] = /http\S+/.exec(await dev.line(/#token=/))!;
  const page = await newPage();
  await page.goto(link);
  await shows(page, 'Signed in');
  expect(page.url()).toBe(link.split('#')[0]);
});
