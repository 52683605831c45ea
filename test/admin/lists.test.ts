import { afterAll, expect, test } from 'vitest';
import { adminAt } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';

const seller = await startTestAgent({
  tenant: {
    advertisers: ['d', 'b', 'f'].map((id) => ({ id, name: `Declared ${id}` })),
    console: { users: ['D', 'b'].map((name) => ({ email: `${name}@x.example`, role: 'Admin' })) },
  },
});
afterAll(seller.close);
const admin = adminAt(seller.url);

// `b` is in both, as when YAML has taken over what was first added in the console.
await seller.database.query(`
  INSERT INTO advertisers (id, name) SELECT id, 'STØRED 100% ' || id FROM unnest('{e,a,c,b,Z}'::text[]) id;
  INSERT INTO console_users (email, role) SELECT name || '@x.example', 'Viewer' FROM unnest('{e,a,c,b}'::text[]) name`);

async function pagesOf(path: string, show: (item: any) => string, filter = '') {
  const pages: string[] = [];
  for (let cursor = ''; ;) {
    const { items, next } = await admin.call(`GET ${path}?limit=2${filter}${cursor}`);
    pages.push(items.map(show).join(', '));
    if (!next) return pages;
    cursor = `&cursor=${encodeURIComponent(next)}`;
  }
}

test('[admin.paged] advertisers from YAML and from the console are paged as one list', async () => {
  expect(await pagesOf('/advertisers', ({ id, source }) => `${id} ${source}`)).toEqual([
    'Z console, a console',
    'b yaml, c console',
    'd yaml, e console',
    'f yaml',
  ]);
});

test.for([
  ['støRed', ['Z, a', 'c, e']],
  ['declared', ['b, d', 'f']],
  ['0%25', ['Z, a', 'c, e']],
  ['s%25', ['']],
] as const)('[admin.paged] a search for %s covers every page of advertisers', async ([search, pages]) => {
  expect(await pagesOf('/advertisers', ({ id }) => id, `&search=${search}`)).toEqual(pages);
});

test('[admin.paged] users from YAML and from the console are paged as one list', async () => {
  expect(await pagesOf('/users', ({ email, role }) => `${email[0]} ${role}`)).toEqual([
    'a Viewer, b Admin',
    'c Viewer, d Admin',
    'e Viewer',
  ]);
});

test("[admin.paged] an advertiser's tokens are paged, newest first", async () => {
  for (const label of ['first', 'second', 'third']) await admin.call('POST /advertisers/a/tokens', { label });
  const other = await admin.call('POST /advertisers/c/tokens');
  expect(await pagesOf('/advertisers/a/tokens', ({ label }) => label)).toEqual(['third, second', 'first']);
  expect(await admin.refusal(`POST /advertisers/a/tokens/${other.id}/revoke`)).toMatchObject({ status: 404 });
  expect(await admin.refusal('GET /advertisers/nobody/tokens')).toMatchObject({ status: 404 });
});
