import { afterAll, expect, test } from 'vitest';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { banner } from '../support/buyer.ts';
import { query } from '../support/sql.ts';
import { image, link, named, text } from './samples.ts';

const agent = await startTestAgent();
afterAll(agent.close);

const preview = (creative_manifest: object, more: object = {}) =>
  agent.call('preview_creative', { request_type: 'single', creative_manifest, ...more });

/** The document inside the page's frame. */
const adOf = (page: string) =>
  /srcdoc="([^"]*)"/
    .exec(page)![1]!
    .replaceAll('&lt;', '<')
    .replaceAll('&gt;', '>')
    .replaceAll('&quot;', '"')
    .replaceAll('&amp;', '&');

test('[creative.preview] a preview URL shows the ad, on any replica, until it expires', async () => {
  const tracked = { ...banner().assets, impression_tracker: link('https://count.example/seen') };
  const [render] = (await preview(banner({ assets: tracked }))).previews[0].renders;
  expect(render.dimensions).toEqual({ width: 300, height: 250 });
  await using replica = await startTestAgent({ database: agent.database });
  const url = replica.url + new URL(render.preview_url).pathname;
  const ad = adOf(await (await fetch(url)).text());
  expect(ad).toContain(`<img src="${image().url}"`);
  expect(ad).toContain('href="https://acmeoutdoor.example/autumn"');
  expect(ad).not.toContain('count.example');
  await query(agent.database.url, 'UPDATE creative_previews SET expires_at = now()');
  expect((await fetch(url)).status).toBe(404);
});

test("[creative.preview-sandboxed] a buyer's markup is only ever inside a sandbox", async () => {
  const content = '"></iframe><script>steal()</script>';
  const { previews } = await preview(
    named('display_300x250_html', { html: { asset_type: 'html', content } }),
  );
  const response = await fetch(previews[0].renders[0].preview_url);
  const page = await response.text();
  expect(response.headers.get('content-security-policy')).toBe('sandbox allow-scripts allow-popups');
  expect(page).toContain('sandbox="allow-scripts allow-popups"');
  expect(page).not.toContain('<script');
  expect(adOf(page)).toContain(content);
});

test('[creative.preview] text stays text, and each input has its macros', async () => {
  const assets = { title: text('<b>Sale</b>'), click_url: link('https://acme.example/?city={CITY}') };
  const inputs = [
    { name: 'Oslo', macros: { CITY: 'Oslo' } },
    { name: 'Quoted', macros: { CITY: '"><i>' } },
  ];
  const { previews } = await preview(named('native_standard', assets), { inputs, output_format: 'html' });
  const [oslo, quoted] = previews.map(({ renders }: any) => adOf(renders[0].preview_html));
  expect(oslo).toContain('&lt;b&gt;Sale');
  expect(oslo).toContain('?city=Oslo"');
  expect(quoted).toContain('?city=%22%3E%3Ci%3E"');
});

test.each(['3.1', '3.0'])(
  '[creative.preview] a batch of AdCP %s fails item by item',
  async (adcp_version) => {
    const requests = [image(), image(1, 1)].map((asset) => ({
      creative_manifest: named('display_300x250', { image: asset }),
    }));
    const answer = await agent.call('preview_creative', { adcp_version, request_type: 'batch', requests });
    await assertSchema('creative/preview-creative-response.json', answer, adcp_version);
    expect(answer.results).toMatchObject([
      { success: true },
      { success: false, errors: [{ field: 'requests[1].creative_manifest.assets.image' }] },
    ]);
  },
);
