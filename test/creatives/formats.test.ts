import { afterAll, expect, test } from 'vitest';
import { connectAdapter } from '../../agent/adapters/connect.ts';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { ACCOUNT, banner, SANDBOX_ACCOUNT } from '../support/buyer.ts';
import { query } from '../support/sql.ts';
import { testConfig } from '../support/tenant.ts';
import { image, STANDARD_AGENT, text } from './samples.ts';

const agent = await startTestAgent();
afterAll(agent.close);

const idsOf = ({ formats }: any) => formats.map(({ format_id }: any) => format_id.id);
const found = async (request: object, buyer = agent.as('acme')) =>
  idsOf(await buyer.call('list_creative_formats', request));

test("[format.ids-resolve] a product's ids and the standard agent's are answered under the id that was asked for", async () => {
  const { products } = await agent.call('get_products', { buying_mode: 'wholesale', account: ACCOUNT });
  const format_ids = [
    ...products.flatMap((product: any) => product.format_ids),
    { agent_url: STANDARD_AGENT, id: 'display_300x250' },
    { agent_url: STANDARD_AGENT, id: 'display_image', width: 120, height: 600 },
  ];
  const unknown = { agent_url: STANDARD_AGENT, id: 'display_hologram' };
  const { formats } = await agent.call('list_creative_formats', { format_ids: [...format_ids, unknown] });
  expect(formats.map((format: any) => format.format_id)).toEqual(format_ids);
  expect(formats.at(-1).assets[0]).toMatchObject({
    required: true,
    requirements: { min_width: 120, max_height: 600 },
  });
});

test.each([
  [{ name_search: 'vast VIDEO 15' }, ['video_vast_15s']],
  [{ asset_types: ['image', 'text'] }, ['native_in_feed']],
  [{ asset_types: ['javascript'], min_width: 900 }, ['display_970x250_js']],
  [{ asset_types: ['image'], max_height: 50 }, ['display_320x50_image']],
  [{ asset_types: ['image'], max_width: 160, min_height: 600 }, ['display_160x600_image']],
  [{ asset_types: ['image'], is_responsive: true }, ['native_in_feed']],
  [{ asset_types: ['video'], is_responsive: false }, []],
  [{ type: 'native' }, ['native_in_feed']],
  [{ wcag_level: 'A' }, []],
  [{ disclosure_positions: ['footer'] }, []],
  [{ disclosure_persistence: ['continuous'] }, []],
  [{ output_format_ids: [{ agent_url: STANDARD_AGENT, id: 'display_300x250' }] }, []],
  [{ publisher_domain: 'elsewhere.example' }, []],
  [{ property_id: 'no_such_property' }, []],
  [
    { publisher_domain: agent.agent.config.publisherDomain },
    ['display_300x250_image', 'display_728x90_image', 'video_vast_30s'],
  ],
])('[format.filters] %j', async (filter, ids) => {
  expect((await found(filter)).toSorted()).toEqual(ids);
});

test.each(['3.1', '3.0'])('[format.paging] pages of AdCP %s hold each format once', async (adcp_version) => {
  const ids: string[] = [];
  let pagination: any = {};
  do {
    const request = { adcp_version, pagination: { max_results: 20, cursor: pagination.cursor } };
    const page = await agent.call('list_creative_formats', request);
    await assertSchema('media-buy/list-creative-formats-response.json', page, adcp_version);
    ids.push(...idsOf(page));
    ({ pagination } = page);
  } while (pagination.has_more);
  expect(new Set(ids).size).toBe(pagination.total_count);
  expect(ids).toHaveLength(pagination.total_count);
});

test("[format.of-the-ad-server] the ad server's formats are listed, and its kinds alone are", async () => {
  const { adapter, server } = await connectAdapter(testConfig());
  let calls = 0;
  const listFormats = async () => (calls += 1) && [{ kind: 'image' as const, width: 111, height: 222 }];
  const capabilities = { ...adapter.capabilities, formatKinds: ['image' as const, 'video_vast' as const] };
  await using narrow = await startTestAgent({
    adapter: {
      adapter: { ...adapter, capabilities },
      server: { ...server, listFormats: listFormats as any },
    },
  });
  expect(await found({ account: SANDBOX_ACCOUNT }, narrow)).not.toContain('display_111x222_image');
  expect(calls).toBe(0);
  expect(await found({}, narrow)).toContain('display_111x222_image');
  expect(await found({ type: 'audio' }, narrow)).toEqual([]);
  expect(calls).toBe(1);
});

test('[format.of-the-ad-server] an ad server that is down is reported, and the rest is listed', async () => {
  const { adapter, server } = await connectAdapter(testConfig());
  const listFormats = () => Promise.reject(new Error('Down.'));
  await using cutOff = await startTestAgent({ adapter: { adapter, server: { ...server, listFormats } } });
  const answer = await cutOff.call('list_creative_formats');
  expect(idsOf(answer)).toContain('display_300x250_image');
  expect(answer.errors).toMatchObject([{ code: 'SERVICE_UNAVAILABLE' }]);
});

test("[format.seeded] a seeded format is for its own advertiser's sandbox alone", async () => {
  const account = SANDBOX_ACCOUNT;
  const fixture = { name: 'Seeded', accessibility: { wcag_level: 'AA' } };
  await agent.call('comply_test_controller', {
    account,
    scenario: 'seed_creative_format',
    params: { format_id: 'seeded', fixture },
  });
  expect(await found({ account })).toEqual(['seeded']);
  await query(agent.database.url, "UPDATE seeded_formats SET seeded_at = now() - interval '1 hour'");
  expect(await found({ account })).toContain('display_300x250_image');
  expect(await found({ account, wcag_level: 'A' })).toEqual(['seeded']);
  expect(await found({ account, wcag_level: 'AAA' })).toEqual([]);
  expect(await found({ name_search: 'Seeded' })).toEqual([]);
  expect(await found({ account, name_search: 'Seeded' }, agent.as('rival'))).toEqual([]);
});

test('[format.validate-input] each target gets its own verdict', async () => {
  const targets = [
    { kind: 'canonical', id: 'image' },
    { kind: 'product', id: 'homepage-display' },
    { kind: 'canonical', id: 'video_vast' },
  ];
  const validate = async (assets: object) => {
    const { results } = await agent.call('validate_input', {
      manifest: { format_kind: 'image', assets },
      targets,
    });
    return results.map((result: any) => result.violations?.[0].rule ?? result.result_kind);
  };
  expect(await validate(banner().assets)).toEqual(['validated_pass', 'validated_pass', 'format_kind']);
  expect(await validate({ image_main: image(1, 1) })).toEqual([
    'validated_pass',
    'dimensions',
    'format_kind',
  ]);
  expect(await validate({ headline: text('Hi') })).toEqual(['required_slot', 'required_slot', 'format_kind']);
});
