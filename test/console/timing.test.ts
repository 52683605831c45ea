import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { order } from '../support/buyer.ts';
import { fill, follow, newPage, press, shows, signedIn, signIn } from './browser.ts';

let one: TestAgent;
beforeAll(async () => {
  one = await startTestAgent({ tenant: { approvals: { mediaBuys: 'Manual' } } });
});
afterAll(() => one.close());

/** Keeps such requests back until the returned function is called. */
async function hold(page: Page, path: RegExp) {
  const { promise, resolve } = Promise.withResolvers<void>();
  await page.route(path, (route) => promise.then(() => route.continue()));
  return resolve;
}

test('[console.timing] a search that is being typed survives the rest of its page arriving', async () => {
  const page = await signedIn(one.url, '/inventory');
  await shows(page, 'Synced');
  await follow(page, 'Users');
  const release = await hold(page, /inventory\/status/);
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 60_000);
  await follow(page, 'Inventory');
  await fill(page, 'Search inventory', 'weather leaderboard');
  release();
  await shows(page, 'Synced');
  await page.clock.resume();
  await expect.poll(() => page.getByRole('link', { name: 'Start a product' }).count()).toBe(1);
});

test('[console.timing] two filters that are set in one moment both hold', async () => {
  const page = await signedIn(one.url, '/inventory');
  await shows(page, 'Synced');
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 60_000);
  await fill(page, 'Search inventory', 'weather');
  const [kind] = await page.getByLabel('Kind').selectOption({ index: 1 });
  await page.clock.resume();
  await expect
    .poll(() => Object.fromEntries(new URL(page.url()).searchParams))
    .toEqual({ search: 'weather', kind });
});

test('[console.timing] a change made before the live feed has connected is shown', async () => {
  const page = await newPage();
  const release = await hold(page, /activity-stream/);
  await signIn(page, one.url, '/approvals');
  await expect.poll(() => page.locator('.empty').count()).toBe(1);
  await one.call('create_media_buy', order());
  await audited(one, 'approval.requested');
  release();
  await shows(page, 'Why it waits');
});

test('[console.timing] a dialog opens again straight after Escape', async () => {
  const page = await signedIn(one.url, '/users');
  await press(page, 'Add user');
  // The browser tells of a close in a later task, and lets input go first.
  await page.evaluate(async () => {
    document.querySelector('dialog')!.requestClose();
    await Promise.resolve();
    (document.activeElement as HTMLElement).click();
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  });
  expect(await page.locator('dialog[open]').count()).toBe(1);
});
