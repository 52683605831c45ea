import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { adminAt } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { ACCOUNT, buyerAt, order, write } from '../support/buyer.ts';
import { accessibilityFaults, fill, follow, press, shows, signedIn } from './browser.ts';

let one: TestAgent;
beforeAll(async () => {
  one = await startTestAgent({ tenant: { approvals: { mediaBuys: 'Manual', creatives: 'Manual' } } });
});
afterAll(() => one.close());

test('[console.approvals] a buy appears live, is approved with the keyboard, and is paused and canceled', async () => {
  const page = await signedIn(one.url);
  await shows(page, 'Live');
  const { task_id } = await one.call('create_media_buy', order());
  await shows(page, 'Approval waiting');
  await page.getByRole('link', { name: /\$5,000 for acmeoutdoor/ }).press('Enter');
  await shows(page, 'Why it waits');
  const focused = () => page.evaluate(() => document.activeElement?.textContent);
  for (let tabs = 0; tabs < 15 && (await focused()) !== 'Approve'; tabs++) await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await follow(page, 'Open the media buy');
  expect(await one.call('get_task_status', { task_id })).toMatchObject({ status: 'completed' });

  await press(page, 'Pause');
  await shows(page, 'will not start until it is resumed');
  await press(page, 'Cancel buy');
  await page.keyboard.press('Escape');
  await expect.poll(focused).toBe('Cancel buy');
  await page.keyboard.press('Enter');
  await page.keyboard.type('Unpaid invoice.');
  await press(page, 'Cancel buy');
  await shows(page, 'Canceled by the seller. Unpaid invoice.');
  const { media_buys } = await one.call('get_media_buys', { account: ACCOUNT, status_filter: ['canceled'] });
  expect(media_buys).toHaveLength(1);
});

test("[console.preview] a buyer's markup runs in its frame and reaches nothing of the console", async () => {
  const content = `
    const tries = {
      page: () => top.document.title,
      cookie: () => document.cookie,
      storage: () => localStorage.length,
      api: () => fetch('${one.url}/admin/api/session', { credentials: 'include' }).then((answer) => answer.text()),
    };
    Promise.allSettled(Object.values(tries).map(async (attempt) => attempt())).then((results) => {
      document.body.textContent = results.map(({ status }) => status).join(' ');
    });`;
  const name = '<img src=x onerror=alert(1)>';
  const format_id = { agent_url: one.url, id: 'display_300x250' };
  const assets = { tag: { asset_type: 'javascript', content } };
  await one.call('sync_creatives', write({ creatives: [{ creative_id: 'tag', name, format_id, assets }] }));

  const page = await signedIn(one.url, '/approvals?kind=creative');
  const ad = page.frameLocator('iframe').frameLocator('iframe').locator('body');
  await expect.poll(() => ad.textContent()).toBe('rejected rejected rejected rejected');
  await shows(page, name);

  await press(page, 'Reject');
  await fill(page, 'Reason', 'No scripts, please.');
  await press(page, 'Reject');
  await shows(page, 'Rejected by Admin token');
  expect((await one.call('list_creatives')).creatives).toMatchObject([{ status: 'rejected' }]);
});

test('[console.tokens] a new advertiser gets a token that is shown once, and can be revoked', async () => {
  const page = await signedIn(one.url, '/advertisers');
  await press(page, 'New advertiser');
  await fill(page, 'Name', 'Fjord Travel');
  await fill(page, 'ID', 'not an id');
  await press(page, 'Add advertiser');
  await expect.poll(() => page.locator('input[aria-invalid=true]:focus').getAttribute('name')).toBe('id');
  await fill(page, 'ID', 'fjord');
  await press(page, 'Add advertiser');
  await press(page, 'Issue token');
  await press(page, 'Issue');
  const token = await page.locator('dialog pre').innerText();
  await buyerAt(one.url, token).call('get_adcp_capabilities');
  await press(page, 'Done');
  await press(page, 'Edit');
  await fill(page, 'Credit limits', '50,000 USD');
  await press(page, 'Save');
  await page.getByText('Write a credit limit such as').waitFor();
  await fill(page, 'Credit limits', '50000 USD');
  await press(page, 'Save');
  await page.getByText('Credit limit 50000 USD').waitFor();
  await press(page, 'Revoke');
  await press(page, 'Revoke');
  await shows(page, 'Revoked');
  expect(await page.content()).not.toContain(token);
  await expect(buyerAt(one.url, token).call('get_products')).rejects.toThrow('HTTP 401');
});

test('[console.forms] a product is started from inventory, corrected, sold and edited', async () => {
  const page = await signedIn(one.url, '/inventory');
  await fill(page, 'Search inventory', 'weather leaderboard');
  await expect.poll(() => page.getByRole('link', { name: 'Start a product' }).count()).toBe(1);
  await follow(page, 'Start a product');
  await page.getByLabel('Model').selectOption('cpm');
  await fill(page, 'Currency', 'dollars');
  await fill(page, 'Fixed price', '7.25');
  await press(page, 'Save product');
  await shows(page, 'must be an ISO 4217 code');
  await fill(page, 'Currency', 'USD');
  await press(page, 'Save product');
  await follow(page, 'Weather leaderboard');
  await fill(page, 'Countries', 'US, CA');
  await page.getByLabel('Acme Outdoor').check();
  await press(page, 'Save product');
  await shows(page, '$7.25 CPM');

  expect((await adminAt(one.url).call('GET /products/weather-leaderboard')).spec).toMatchObject({
    countries: ['US', 'CA'],
    visibleTo: ['acme'],
    formats: expect.arrayContaining([{ kind: 'image', width: 728, height: 90 }]),
    adServer: { slotIds: ['weather-leaderboard'] },
  });
  const { products } = await one.call('get_products', { buying_mode: 'wholesale' });
  expect(products.map(({ product_id }: any) => product_id)).toContain('weather-leaderboard');
});

test("[console.forms] an adapter's form checks its settings and gives the YAML", async () => {
  const page = await signedIn(one.url, '/ad-server');
  await press(page, 'Test connection');
  await shows(page, 'accepted the credentials');
  await fill(page, 'Network code', '1234567');
  await press(page, 'Check and show YAML');
  await shows(page, /exactly one of/i);
  await page.getByLabel('Set service account Secret').check();
  await fill(page, 'Name', 'gam');
  await fill(page, 'Key', 'key.json');
  await press(page, 'Check and show YAML');
  expect(parse(await page.locator('dialog pre').innerText()).spec).toEqual({
    googleAdManager: { networkCode: '1234567', serviceAccountSecretRef: { name: 'gam', key: 'key.json' } },
    dryRun: false,
  });
});

test('[console.approvals] a hand-off asks for ids, and its buy takes delivery by hand', async () => {
  await using byHand = await startTestAgent({ adapterConfig: { manual: {} } });
  await byHand.call('create_media_buy', order());
  const page = await signedIn(byHand.url, '/approvals');
  await shows(page, 'Hand-off from');
  expect(await accessibilityFaults(page)).toEqual([]);
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/hand-off.png`, caret: 'initial' });
  await press(page, 'Mark as entered');
  await fill(page, "The ad server's id for the order", 'O-77');
  await fill(page, "The ad server's id for new line 1", 'L-78');
  await press(page, 'It is entered');
  await follow(page, 'Open the media buy');
  await press(page, 'Enter delivery');
  await fill(page, 'Impressions', '8000');
  await fill(page, 'Spend in USD', '100.10');
  await press(page, 'Save');
  for (const words of ['O-77', 'L-78', '$100.10']) await shows(page, words);
});

test('[console.audit] the audit log is filtered, and exported as filtered', async () => {
  await adminAt(one.url).call('POST /users', { email: 'sales@harbornews.example', role: 'Viewer' });
  await audited(one, 'user.created');
  const page = await signedIn(one.url, '/audit');
  await fill(page, 'Operation', 'user.created');
  await expect
    .poll(() => page.locator('tbody tr').allInnerTexts())
    .toEqual([expect.stringContaining('User created')]);
  const [download] = await Promise.all([page.waitForEvent('download'), follow(page, 'Export CSV')]);
  expect((await text(await download.createReadStream())).trimEnd().split('\r\n')).toEqual([
    expect.stringContaining('seq,id,time'),
    expect.stringContaining('sales@harbornews.example'),
  ]);
});
