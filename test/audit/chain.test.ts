import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { verifyChain } from '../../agent/audit/verify.ts';
import { SYSTEM } from '../../agent/model/audit.ts';
import type { StampedEntry } from '../../agent/model/audit.ts';
import { appendEntries, pruneEntries } from '../../agent/store/audit.ts';
import { openDatabase } from '../../agent/store/database.ts';
import type { Connections } from '../../agent/store/database.ts';
import { createLogger } from '../../telemetry/logger.ts';
import { startTestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { inDays } from '../support/buyer.ts';
import { createDatabase } from '../support/database.ts';
import type { TestDatabase } from '../support/database.ts';

let database: TestDatabase;
let connections: Connections;

/** Ten entries, a day apart: the first is 9.5 days old. */
const history = (name = 'Avails') =>
  Array.from({ length: 10 }, (_, index): StampedEntry => ({
    id: `old_${index}`,
    tenant: 'harbor-news',
    time: inDays(index - 9.5),
    kind: 'change',
    operation: 'thing.done',
    principal: { ...SYSTEM, name },
    adapter: 'mock',
    success: true,
    details: { index, price: 12.5, text: 'Grüße "quoted"' },
  }));
const empty = () => database.query(`DELETE FROM audit_entries; UPDATE audit_head SET seq = 0, hash = ''`);

beforeAll(async () => {
  database = await createDatabase();
  connections = openDatabase(database.url, createLogger('silent'));
});
beforeEach(async () => {
  await empty();
  await appendEntries(connections.db, history());
});
afterAll(() => connections.pool.end().then(database.drop));

test('[audit.verify] an untouched chain verifies, and a batch sent again adds nothing', async () => {
  expect(await appendEntries(connections.db, history())).toBe(0);
  expect(await verifyChain(connections.db)).toMatchObject({
    fault: undefined,
    checked: 10,
    head: { seq: 10 },
  });
});

test.each([
  ...[
    'id',
    'tenant',
    'kind',
    'operation',
    'principal_id',
    'principal_name',
    'adapter',
    'error',
    'trace_id',
  ].map((column) => [`UPDATE audit_entries SET ${column} = 'x' WHERE seq = 4`, 'Entry 4 does not match']),
  [`UPDATE audit_entries SET details = '{}' WHERE seq = 4`, 'Entry 4 does not match'],
  [`UPDATE audit_entries SET at = at + interval '1 microsecond' WHERE seq = 4`, 'Entry 4 does not match'],
  ['DELETE FROM audit_entries WHERE seq = 4', 'Entries 4 to 4 are missing'],
  ['DELETE FROM audit_entries WHERE seq < 3', 'Entries 1 to 2 are missing'],
  ['DELETE FROM audit_entries WHERE seq > 8', 'ends at entry 8'],
  ['DELETE FROM audit_entries', 'ends at entry 0'],
])('[audit.verify] finds: %s', async (tampering, fault) => {
  await database.query(tampering);
  expect((await verifyChain(connections.db)).fault).toContain(fault);
});

test('[audit.anchor] a chain that was rewritten whole fails against a head noted earlier', async () => {
  const { head } = await verifyChain(connections.db);
  expect((await verifyChain(connections.db, head)).fault).toBeUndefined();
  await empty();
  await appendEntries(connections.db, history('Somebody else'));
  expect((await verifyChain(connections.db)).fault).toBeUndefined();
  expect((await verifyChain(connections.db, head)).fault).toContain('cut or rewritten');
});

test('[audit.retention] pruning in steps keeps the chain checkable, and hides no other deletion', async () => {
  const prune = () => pruneEntries(connections.db, 3, 4);
  expect([await prune(), await prune(), await prune()]).toEqual([4, 3, 0]);
  expect(await verifyChain(connections.db)).toMatchObject({ fault: undefined, pruned: 7, checked: 5 });
  await expect(pruneEntries(connections.db, 0, 4)).rejects.toThrow('at least a day');
  await database.query('DELETE FROM audit_entries WHERE seq = 8');
  expect((await verifyChain(connections.db)).fault).toContain('Entries 8 to 8 are missing');
});

test('[audit.retention] an agent prunes by its setting', async () => {
  await using running = await startTestAgent({ database, tenant: { audit: { retentionDays: 5 } } });
  expect(await audited(running, 'audit.pruned')).toMatchObject([{ details: { throughSeq: 5 } }]);
  expect(await audited(running, 'thing.done')).toHaveLength(5);
  expect((await verifyChain(connections.db)).fault).toBeUndefined();
});
