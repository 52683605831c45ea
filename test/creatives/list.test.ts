import { afterAll, expect, test } from 'vitest';
import { assertSchema } from '../support/adcp-schemas.ts';
import { startTestAgent } from '../support/agent.ts';
import { ACCOUNT } from '../support/buyer.ts';
import { query } from '../support/sql.ts';
import { bannerCalled, book, image, named, STANDARD_AGENT, sync, video } from './samples.ts';

const agent = await startTestAgent();
afterAll(agent.close);

const OTHER = { ...ACCOUNT, operator: 'other.example' };
await sync(agent, [
  bannerCalled('a', { name: 'Winter 50%_off', tags: ['winter', 'sale'], concept_id: 'snow' }),
  named(
    'display_728x90',
    { image: image(728, 90) },
    { creative_id: 'b', name: 'Autumn & more', tags: ['sale'] },
  ),
  named('ssai_30s', { video: video() }, { creative_id: 'c', name: 'Spring' }),
]);
await sync(agent, [bannerCalled('d', { name: 'Summer' })], { account: OTHER });
await query(
  agent.database.url,
  `UPDATE creatives SET created_at = CASE id WHEN 'a' THEN '2026-01-01Z'::timestamptz ELSE '2026-02-01Z' END,
     updated_at = CASE id WHEN 'b' THEN '2026-04-01Z'::timestamptz ELSE '2026-03-01Z' END`,
);
const first = await book(agent, { creative_assignments: [{ creative_id: 'a' }, { creative_id: 'b' }] });
const second = await book(agent, { creative_assignments: [{ creative_id: 'b' }] });

const list = (request: object) => agent.call('list_creatives', request);
const idsOf = ({ creatives }: any) => creatives.map(({ creative_id }: any) => creative_id).join('');
const inFormat = (id: string) => ({ format_ids: [{ agent_url: STANDARD_AGENT, id }] });

test.each([
  ['accounts', { accounts: [OTHER] }, 'd'],
  ['statuses', { statuses: ['pending_review'] }, ''],
  ['tags', { tags: ['sale', 'winter'] }, 'a'],
  ['tags_any', { tags_any: ['sale', 'winter'] }, 'ba'],
  ['name_contains', { name_contains: '%_OFF' }, 'a'],
  ['creative_ids', { creative_ids: ['c', 'z'] }, 'c'],
  ['created_after', { created_after: '2026-01-15T00:00:00Z' }, 'dcb'],
  ['created_before', { created_before: '2026-01-15T00:00:00Z' }, 'a'],
  ['updated_after', { updated_after: '2026-03-15T00:00:00Z' }, 'b'],
  ['updated_before', { updated_before: '2026-03-15T00:00:00Z' }, 'dca'],
  ['assigned_to_packages', { assigned_to_packages: [first.packageId] }, 'ba'],
  ['media_buy_ids', { media_buy_ids: [second.buyId] }, 'b'],
  ['unassigned', { unassigned: true }, 'dc'],
  ['assigned', { unassigned: false }, 'ba'],
  ['concept_ids', { concept_ids: ['snow'] }, 'a'],
  ['a known format', inFormat('display_300x250'), 'da'],
  ['a template', inFormat('display_image'), 'dba'],
  ["another agent's format", inFormat('ssai_30s'), 'c'],
  ['has_variables', { has_variables: true }, ''],
])('[creative.list-filters] %s', async (_, filters, ids) => {
  const answer = await list({ filters });
  expect(idsOf(answer)).toBe(ids);
  expect(answer.query_summary.total_matching).toBe(ids.length);
});

test.each([
  ['created_date', 'abcd'],
  ['updated_date', 'acdb'],
  ['name', 'bcda'],
  ['status', 'abcd'],
  ['assignment_count', 'cdab'],
])('[creative.list-pages] sorted by %s, pages hold each creative once', async (field, ascending) => {
  for (const direction of ['asc', 'desc']) {
    let [ids, cursor] = ['', undefined];
    do {
      const page = await list({ sort: { field, direction }, pagination: { max_results: 1, cursor } });
      [ids, cursor] = [ids + idsOf(page), page.pagination.cursor];
    } while (cursor);
    expect(ids).toBe(direction === 'asc' ? ascending : Array.from(ascending).toReversed().join(''));
  }
});

test("[creative.list-pages] another sort's cursor is refused", async () => {
  const { cursor } = (await list({ sort: { field: 'name' }, pagination: { max_results: 1 } })).pagination;
  expect(await agent.refusal('list_creatives', { pagination: { cursor } })).toMatchObject({
    field: 'pagination.cursor',
  });
});

test('[creative.list-filters] a filter that cannot be answered is refused by name', async () => {
  expect(await agent.refusal('list_creatives', { filters: { has_served: true } })).toMatchObject({
    code: 'UNSUPPORTED_FEATURE',
    field: 'filters.has_served',
  });
});

test('[creative.list-fields] a listing shows what was asked for', async () => {
  const filters = { creative_ids: ['b'] };
  const [full] = (await list({ filters, include_snapshot: true, include_items: true })).creatives;
  expect(full).toMatchObject({
    account: { operator: ACCOUNT.operator },
    assignments: {
      assignment_count: 2,
      assigned_packages: [{ package_id: first.packageId }, { package_id: second.packageId }],
    },
    snapshot_unavailable_reason: 'SNAPSHOT_UNSUPPORTED',
    items: [{ asset_kind: 'media', content_uri: image().url }],
  });
  const [brief] = (await list({ filters, fields: ['tags'] })).creatives;
  expect(Object.keys(brief)).toEqual([
    'creative_id',
    'name',
    'format_id',
    'status',
    'created_date',
    'updated_date',
    'tags',
  ]);
});

test('[creative.list-fields] AdCP 3.0 sees a named format for a canonical creative', async () => {
  const answer = await list({ adcp_version: '3.0', filters: { creative_ids: ['a'] } });
  await assertSchema('creative/list-creatives-response.json', answer, '3.0');
  expect(answer.creatives[0].format_id.id).toBe('display_300x250_image');
});
