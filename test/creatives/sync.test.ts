import { afterAll, expect, test } from 'vitest';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { ACCOUNT, SANDBOX_ACCOUNT, write } from '../support/buyer.ts';
import { bannerCalled, image, link, listed, named, sync, text, video } from './samples.ts';

const agent = await startTestAgent();
afterAll(agent.close);

const accountOf = (operator: string) => ({ ...ACCOUNT, operator });
const tooSmall = (id: string) => named('display_300x250', { image: image(1, 1) }, { creative_id: id });

test('[creative.upsert] a creative is created, left alone, and updated in the fields that are sent', async () => {
  const creative = bannerCalled('upserted', { tags: ['q4'] });
  expect(await sync(agent, [creative])).toEqual([
    { creative_id: 'upserted', action: 'created', status: 'approved' },
  ]);
  expect(await sync(agent, [creative])).toMatchObject([{ action: 'unchanged' }]);
  expect(await sync(agent, [bannerCalled('upserted', { name: 'Renamed' })])).toMatchObject([
    { action: 'updated', changes: ['name'] },
  ]);
  expect(await listed(agent, 'upserted')).toMatchObject({
    name: 'Renamed',
    tags: ['q4'],
    assets: creative.assets,
  });
  expect(await audited(agent, 'creative.updated')).toMatchObject([{ details: { creativeId: 'upserted' } }]);
});

test('[creative.upsert] two syncs of a new creative at once create it once', async () => {
  const results = await Promise.all([1, 2, 3].map(() => sync(agent, [bannerCalled('raced')])));
  expect(results.map(([{ action }]) => action).toSorted((a, b) => a.localeCompare(b))).toEqual([
    'created',
    'unchanged',
    'unchanged',
  ]);
});

test.each(['3.1', '3.0'])(
  '[creative.spec-examples] the shapes that the spec documents are accepted in %s',
  async (adcp_version) => {
    const creatives = [
      named('video_standard_30s', { video: video() }),
      named('video_standard_15s', { video: video(15_000) }),
      named('display_300x250', { image: image() }),
      named('display_728x90', { image: image(728, 90) }),
      named('display_300x250_image', {
        banner_image: image(),
        click_url: link('https://acme.example/?cb={CACHEBUSTER}'),
      }),
      named(
        'variant',
        { headline_0_text: text('Sale'), image_0_url: image() },
        {
          format_id: { agent_url: 'https://creative.example.com', id: 'display_300x250' },
        },
      ),
      named('ssai_30s', { video: video(), thumbnail: image() }),
    ];
    const answer = await agent.call('sync_creatives', write({ adcp_version, creatives }));
    await assertSchema('creative/sync-creatives-response.json', answer, adcp_version);
    expect(answer.creatives.map(({ status }: any) => status)).toEqual(creatives.map(() => 'approved'));
    expect(answer.creatives.at(-1).warnings).toEqual([expect.stringContaining('assets.thumbnail')]);
  },
);

test.each([
  [named('display_300x250', { image: image(728, 90) }), 'VALIDATION_ERROR', 'assets.image'],
  [named('video_30s', { video: video(15_000) }), 'VALIDATION_ERROR', 'assets.video'],
  [named('video_30s', { image: image() }), 'VALIDATION_ERROR', 'assets.video_main'],
  [
    named('display_image', { click_url: link('https://acme.example') }),
    'VALIDATION_ERROR',
    'assets.image_main',
  ],
  [
    named('display_image', { image: image(), click_url: link('javascript:alert%281%29') }),
    'VALIDATION_ERROR',
    'assets.click_url.url',
  ],
  [named('display_300x250_generative', { prompt: text('A banner') }), 'UNSUPPORTED_FEATURE', 'format_id'],
  [named('display_js', { Tag: { asset_type: 'javascript', content: 5 } }), 'VALIDATION_ERROR', 'assets'],
  [bannerCalled('kind', { format_kind: 'image_carousel' }), 'UNSUPPORTED_FEATURE', 'format_kind'],
  [bannerCalled('placed', { placement_ids: ['top'] }), 'UNSUPPORTED_FEATURE', 'placement_ids'],
  [bannerCalled('long', { name: 'x'.repeat(256) }), 'VALIDATION_ERROR', 'name'],
])(
  '[creative.checked-against-format] case %# is refused, naming its field',
  async (creative, code, field) => {
    expect(await sync(agent, [{ ...creative, creative_id: 'refused' }])).toMatchObject([
      { action: 'failed', errors: [{ code, field: `creatives[0].${field}` }] },
    ]);
    expect(await listed(agent, 'refused')).toBeUndefined();
  },
);

test('[creative.validation-mode] strict stores nothing, and lenient stores the rest', async () => {
  const creatives = [bannerCalled('sound'), tooSmall('unsound')];
  expect(await sync(agent, creatives)).toMatchObject([
    { action: 'failed', errors: [{ message: expect.stringContaining('unsound') }] },
    { action: 'failed', errors: [{ field: 'creatives[1].assets.image' }] },
  ]);
  expect(await listed(agent, 'sound')).toBeUndefined();
  expect(await sync(agent, creatives, { validation_mode: 'lenient' })).toMatchObject([
    { action: 'created' },
    { action: 'failed' },
  ]);
  expect(await listed(agent, 'sound')).toBeDefined();
});

test('[creative.dry-run] a dry run says what would happen, and changes nothing', async () => {
  const account = accountOf('rehearsal.example');
  await sync(agent, [bannerCalled('rehearsal-old')], { account });
  const request = write({
    account,
    creatives: [bannerCalled('rehearsal-new')],
    dry_run: true,
    delete_missing: true,
  });
  expect(await agent.call('sync_creatives', request)).toMatchObject({
    dry_run: true,
    creatives: [{ action: 'created' }, { creative_id: 'rehearsal-old', action: 'deleted' }],
  });
  expect((await agent.call('list_creatives', { account })).creatives).toMatchObject([
    { creative_id: 'rehearsal-old' },
  ]);
});

test('[creative.scoped-sync] creative_ids leaves the others out, unchecked', async () => {
  const creatives = [tooSmall('outside'), bannerCalled('inside')];
  expect(await sync(agent, creatives, { creative_ids: ['inside'] })).toMatchObject([
    { creative_id: 'inside', action: 'created' },
  ]);
  const both = write({ creatives, creative_ids: ['inside'], delete_missing: true });
  expect(await agent.refusal('sync_creatives', both)).toMatchObject({
    code: 'INVALID_REQUEST',
    field: 'delete_missing',
  });
  const twice = write({ creatives: [bannerCalled('twin'), bannerCalled('twin')] });
  expect(await agent.refusal('sync_creatives', twice)).toMatchObject({ field: 'creatives[1].creative_id' });
});

test("[creative.delete-missing] only the account's own creatives are archived, and a sync brings one back", async () => {
  const account = accountOf('tidy.example');
  await sync(agent, [bannerCalled('neighbour')]);
  await sync(agent, [bannerCalled('kept'), bannerCalled('dropped')], { account });
  expect(await sync(agent, [bannerCalled('kept')], { account, delete_missing: true })).toEqual([
    { creative_id: 'kept', action: 'unchanged', status: 'approved' },
    { creative_id: 'dropped', action: 'deleted' },
  ]);
  expect(await listed(agent, 'neighbour')).toBeDefined();
  expect(await listed(agent, 'dropped')).toBeUndefined();
  expect(
    (await agent.call('list_creatives', { account, filters: { statuses: ['archived'] } })).creatives,
  ).toHaveLength(1);
  expect(await sync(agent, [bannerCalled('dropped')], { account })).toMatchObject([
    { action: 'updated', status: 'approved' },
  ]);
});

test("[creative.owner-only] an id is one advertiser's, one side of the sandbox's, and one account's", async () => {
  await sync(agent, [bannerCalled('mine')]);
  const theirs = [bannerCalled('mine', { name: 'Theirs' })];
  expect(await listed(agent.as('rival'), 'mine')).toBeUndefined();
  expect(await sync(agent.as('rival'), theirs)).toMatchObject([{ action: 'created' }]);
  expect(await sync(agent, theirs, { account: SANDBOX_ACCOUNT })).toMatchObject([{ action: 'created' }]);
  expect(await sync(agent, theirs, { account: accountOf('other.example') })).toMatchObject([
    { action: 'failed', errors: [{ code: 'INVALID_STATE' }] },
  ]);
  expect(await listed(agent, 'mine')).toMatchObject({ name: 'Autumn banner' });
});
