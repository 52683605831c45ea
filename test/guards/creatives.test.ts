import { afterAll, expect, test } from 'vitest';
import { startTestAgent } from '../support/agent.ts';
import { banner, displayPackage, order, SANDBOX_ACCOUNT, write } from '../support/buyer.ts';
import { EXAMPLE_PRODUCTS } from '../support/tenant.ts';

const [display] = EXAMPLE_PRODUCTS;
const formats = [...display.formats, { kind: 'display_tag', width: 300, height: 250 }];
const seller = await startTestAgent({ tenant: { products: [{ ...display, formats }] } });
afterAll(() => seller.close());

const tag = (creative_id: string, content: string) => ({
  creative_id,
  name: creative_id,
  format_id: { agent_url: seller.url, id: 'display_html', width: 300, height: 250 },
  assets: { html_creative: { asset_type: 'html', content } },
});
const markup = (length: number) => `<p>${'x'.repeat(length)}</p>`;

test('[guards.creative-size] a creative cannot pass its limit, at once or sync by sync', async () => {
  const sync = async (creative: object) =>
    (await seller.call('sync_creatives', write({ creatives: [creative] }))).creatives[0];
  const refused = { action: 'failed', errors: [{ message: expect.stringContaining('limit of 262144') }] };
  expect(await sync(tag('large', markup(300_000)))).toMatchObject(refused);
  expect(await sync(banner({ first: markup(150_000) }))).toMatchObject({ action: 'created' });
  expect(await sync(banner({ second: markup(150_000) }))).toMatchObject(refused);
});

test('[guards.creative-size] one large creative on many packages cannot swell a buy', async () => {
  await seller.call('sync_creatives', write({ creatives: [tag('heavy', markup(200_000))] }));
  const pkg = displayPackage({ creative_assignments: [{ creative_id: 'heavy' }] });
  const { message } = await seller.refusal('create_media_buy', order({ packages: Array(20).fill(pkg) }));
  expect(message).toContain('limit of 4 MiB');
  expect((await seller.call('create_media_buy', order({ packages: [pkg, pkg] }))).media_buy_status).toBe(
    'active',
  );
});

test('[guards.macro-growth] macros cannot multiply a preview beyond what a string can hold', async () => {
  const { format_id, assets } = tag('macros', `<p>${'{CLICK_URL}'.repeat(3000)}</p>`);
  const inputs = [{ name: 'Long', macros: { CLICK_URL: 'x'.repeat(200_000) } }];
  expect(
    await seller.refusal('preview_creative', {
      request_type: 'single',
      creative_manifest: { format_id, assets },
      inputs,
    }),
  ).toMatchObject({ code: 'INVALID_REQUEST', message: expect.stringContaining('Macros') });
});

test('[guards.fixture-size] the test controller keeps no fixture that is over its limit', async () => {
  const fixture = { name: 'Large', description: markup(70_000) };
  for (const [scenario, id] of [
    ['seed_creative_format', 'format_id'],
    ['seed_creative', 'creative_id'],
  ] as const) {
    const request = { account: SANDBOX_ACCOUNT, scenario, params: { [id]: 'large', fixture } };
    expect(await seller.call('comply_test_controller', request)).toMatchObject({
      error: 'INVALID_PARAMS',
      error_detail: expect.stringContaining('limit of 65536'),
    });
  }
});

test('[guards.assignments-in-any-order] two syncs that assign to the same buys in opposite orders both succeed', async () => {
  const creatives = ['left', 'right'].map((creative_id) => banner({ creative_id }));
  await seller.call('sync_creatives', write({ creatives }));
  const buys = await Promise.all(Array.from({ length: 8 }, () => seller.call('create_media_buy', order())));
  const packageIds = buys.map((buy) => buy.packages[0].package_id);
  const assign = (creative_id: string, ids: string[]) =>
    seller.call(
      'sync_creatives',
      write({
        creatives,
        creative_ids: ['none'],
        assignments: ids.map((package_id) => ({ creative_id, package_id })),
      }),
    );
  const answers = await Promise.all([assign('left', packageIds), assign('right', packageIds.toReversed())]);
  expect(answers.map((answer) => answer.creatives[0].assigned_to.length)).toEqual([8, 8]);
});
