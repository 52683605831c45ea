import { existsSync } from 'node:fs';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { ADMIN_TOKEN } from '../support/agent.ts';

const CHROMIUM = process.env.CHROMIUM ?? '/usr/bin/chromium';

let browser: Browser;

beforeAll(async () => {
  if (!existsSync(CHROMIUM))
    throw new Error(`There is no ${CHROMIUM}. Install Chromium, or name it in CHROMIUM.`);
  // No name resolves, so that neither the browser nor a creative reaches past loopback.
  const args = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.*'];
  browser = await chromium.launch({ executablePath: CHROMIUM, args });
});
afterAll(() => browser?.close());

/** A page with no cookies. The test fails if its script throws or breaks the content security policy. */
export async function newPage(options: BrowserContextOptions = {}) {
  const context = await browser.newContext({
    viewport: { width: 1440, height: 900 },
    locale: 'en-US',
    ...options,
  });
  context.setDefaultTimeout(30_000);
  const page = await context.newPage();
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'console',
    (message) => /Content Security Policy|Trusted/.test(message.text()) && faults.push(message.text()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  return page;
}

/** Through the link that `avails dev` prints. */
export async function signIn(page: Page, url: string, path: string) {
  await page.goto(`${url}/admin${path}#token=${ADMIN_TOKEN}`);
  await page.getByRole('navigation').waitFor();
  return page;
}

export const signedIn = async (url: string, path = '/', options?: BrowserContextOptions) =>
  signIn(await newPage(options), url, path);

export const press = (page: Page, name: string) =>
  page.getByRole('button', { name, exact: true }).last().click();
export const follow = (page: Page, name: string | RegExp) => page.getByRole('link', { name }).first().click();
export const fill = (page: Page, label: string, value: string) =>
  page.getByLabel(label, { exact: true }).last().fill(value);
export const shows = (page: Page, text: string | RegExp) =>
  expect.poll(() => page.locator('body').innerText()).toMatch(text);

/** What axe-core finds against WCAG 2.2 AA and its own best practices. A buyer's ad is not ours to check. */
export async function accessibilityFaults(page: Page, runOnly?: string[]): Promise<string[]> {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const rules = runOnly ? { runOnly } : { rules: { 'target-size': { enabled: true } } };
  return page.evaluate(
    async (options) => {
      const { violations } = await (window as any).axe.run(options);
      return violations.flatMap(({ id, nodes }: any) =>
        nodes.map(({ html }: any) => `${id}: ${html.slice(0, 160)}`),
      );
    },
    { ...rules, iframes: false, resultTypes: ['violations'] },
  );
}
