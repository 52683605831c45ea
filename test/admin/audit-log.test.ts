import { afterAll, beforeAll, expect, test } from 'vitest';
import type { StampedEntry } from '../../agent/model/audit.ts';
import { appendEntries } from '../../agent/store/audit.ts';
import { adminAt } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';

/** Two to a minute, so that pages end between entries of the same time. */
const entry = (n: number): StampedEntry => ({
  id: `old_${String(n).padStart(4, '0')}`,
  tenant: 'harbor-news',
  time: new Date(Date.UTC(2025, 0, 1, 0, Math.floor(n / 2))).toISOString(),
  kind: n % 100 === 0 ? 'change' : n === 7 ? 'violation' : 'call',
  operation: n % 100 === 0 ? 'media_buy.updated' : 'get_products',
  principal:
    n === 5 ? { id: 'advertiser:odd', name: '=SUM(A1), "x"\nmore' } : { id: 'advertiser:acme', name: 'Acme' },
  adapter: 'mock',
  success: n !== 7,
  error: n === 7 ? 'foreign_object' : undefined,
  details: n === 200 ? { mediaBuyId: 'mb_1' } : {},
});

let one: TestAgent;
beforeAll(async () => {
  one = await startTestAgent();
  await appendEntries(
    one.agent.db,
    Array.from({ length: 1200 }, (_, n) => entry(n)),
  );
});
afterAll(() => one.close());

async function found(query: string) {
  const numbers: number[] = [];
  for (let cursor = ''; ;) {
    const page = await adminAt(one.url).call(`GET /audit?to=2025-01-02T00:00:00Z&${query}${cursor}`);
    numbers.push(...page.items.map(({ id }: StampedEntry) => Number(id.slice(4))));
    if (!page.next) return numbers;
    cursor = `&cursor=${page.next}`;
  }
}

test.each([
  ['limit=199', Array.from({ length: 1200 }, (_, n) => 1199 - n)],
  ['kind=change,violation&limit=5', [1100, 1000, 900, 800, 700, 600, 500, 400, 300, 200, 100, 7, 0]],
  ['operation=media_buy.updated&from=2025-01-01T09:20:00%2B01:00', [1100, 1000]],
  ['principal=advertiser:odd', [5]],
  ['success=false', [7]],
  ['mediaBuyId=mb_1', [200]],
  ["operation=x'%20OR%20true--", []],
])('[admin.audit-log] pages through %s, newest first', async (query, expected) => {
  expect(await found(query)).toEqual(expected);
});

test('[admin.audit-csv] the export has every matching entry, and no cell that a spreadsheet would run', async () => {
  const response = await adminAt(one.url).send('GET /audit.csv?operation=get_products');
  const lines = (await response.text()).trimEnd().split('\r\n');
  expect(response.headers.get('content-type')).toContain('text/csv');
  expect(lines[0]).toMatch(/^seq,id,time,/);
  expect(lines).toHaveLength(1 + 1188);
  expect(lines.find((line) => line.includes('old_0005'))).toContain(`,"'=SUM(A1), ""x""\nmore",`);
});
