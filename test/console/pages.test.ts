import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startReceiver } from '../support/receiver.ts';
import { startTestAgent } from '../support/agent.ts';
import { accessibilityFaults, newPage, press, shows, signedIn } from './browser.ts';
import { startBusyTenant } from './busy-tenant.ts';

const PICTURE = `<svg xmlns="http://www.w3.org/2000/svg" width="300" height="250"><rect width="300" height="250" fill="#1e3a5f"/>
  <path d="M0 250L95 120l55 70 45-45 105 105z" fill="#dbeafe"/><text x="24" y="56" fill="#fff" font-size="28" font-family="sans-serif">Winter sale</text></svg>`;

let cdn: Awaited<ReturnType<typeof startReceiver>>;
let busy: Awaited<ReturnType<typeof startBusyTenant>>;
beforeAll(async () => {
  cdn = await startReceiver(
    (_, response) => void response.writeHead(200, { 'content-type': 'image/svg+xml' }).end(PICTURE),
  );
  busy = await startBusyTenant(`${cdn.url}/winter.svg`);
});
afterAll(async () => {
  await busy.close();
  cdn[Symbol.dispose]();
});

/** By the name of its screenshot: the path, and words that show it has loaded. */
async function pages(): Promise<Record<string, [string, string]>> {
  const { items } = await busy.admin.call('GET /approvals');
  const approval = (kind: string) => `/approvals?id=${items.find((item: any) => item.kind === kind).id}`;
  return {
    overview: ['/', 'Behind'],
    'approve-buy': [approval('mediaBuy'), 'New buy from'],
    'approve-change': [approval('change'), 'Budget before'],
    'approve-creative': [approval('creative'), 'Landing page'],
    'media-buys': ['/media-buys', 'saltmarsh.example'],
    'media-buy': [`/media-buys/${busy.ids.saltmarsh}`, 'Autumn banner'],
    products: ['/products', 'Sports pre-roll'],
    product: ['/products/homepage-display', 'read-only'],
    'new-product': ['/new-product', 'Further terms'],
    inventory: ['/inventory', 'Weather mobile'],
    advertisers: ['/advertisers', 'Fjord Travel'],
    advertiser: ['/advertisers/fjord', 'Production'],
    'ad-server': ['/ad-server', 'Network code'],
    webhooks: ['/webhooks', 'Nothing has been sent yet'],
    users: ['/users', 'trafficking@'],
    audit: ['/audit', 'Token issued'],
    missing: ['/media-buys/none', 'There is no media buy none.'],
  };
}

async function visit(page: Page, path: string, words: string) {
  await page.evaluate((to) => {
    history.pushState(null, '', to);
    dispatchEvent(new PopStateEvent('popstate'));
  }, `/admin${path}`);
  await shows(page, words);
  await expect.poll(() => page.locator('[aria-busy]').count()).toBe(0);
}

/** With SCREENSHOTS set to a folder, each page is also saved there. */
async function picture(page: Page, name: string) {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ path: `${folder}/${name}.png`, caret: 'initial' });
}

async function faultsOf(page: Page, name: string) {
  const faults: string[] = [];
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme });
    await picture(page, `${name}-${colorScheme}`);
    // Only colours differ between the two.
    faults.push(
      ...(await accessibilityFaults(page, colorScheme === 'dark' ? ['color-contrast'] : undefined)),
    );
  }
  const desktop = page.viewportSize()!;
  await page.setViewportSize({ width: 390, height: 844 });
  if (name === 'overview') await picture(page, 'phone');
  if ((await page.evaluate(() => document.documentElement.scrollWidth)) > 390)
    faults.push('wider than a phone');
  await page.setViewportSize(desktop);
  return faults.map((fault) => `${name}: ${fault}`);
}

test('[console.accessible] every page passes axe-core in light and dark, and fits a phone', async () => {
  const page = await signedIn(busy.url);
  const faults: string[] = [];
  for (const [name, [path, words]] of Object.entries(await pages())) {
    await visit(page, path, words);
    faults.push(...(await faultsOf(page, name)));
  }
  await visit(page, '/advertisers/fjord', 'Production');
  await press(page, 'Rotate');
  faults.push(...(await faultsOf(page, 'dialog')));

  const stranger = await newPage();
  await stranger.goto(`${busy.url}/admin`);
  await shows(stranger, 'Sign in to Harbor News');
  expect([...faults, ...(await faultsOf(stranger, 'sign-in'))]).toEqual([]);
}, 600_000);

test('[console.states] a new tenant is told what is left to do, and a failure offers to try again', async () => {
  await using fresh = await startTestAgent({ tenant: { products: [], advertisers: [] } });
  const page = await signedIn(fresh.url);
  for (const words of [
    'No delivery in the last 30 days',
    'Nothing is waiting',
    'Put a product on sale',
    '0 of 6 done',
  ])
    await shows(page, words);
  expect(await faultsOf(page, 'empty')).toEqual([]);

  await page.context().setOffline(true);
  await page.getByRole('link', { name: 'Users' }).click();
  await shows(page, 'The agent cannot be reached');
  await page.context().setOffline(false);
  await press(page, 'Try again');
  await shows(page, 'No users yet');
});

test('[console.states] the theme can be switched, and is remembered', async () => {
  const page = await signedIn(busy.url, '/users', { colorScheme: 'light' });
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await press(page, 'Switch between light and dark');
  await page.reload();
  await shows(page, 'trafficking@');
  expect(await background()).not.toBe(light);
});
