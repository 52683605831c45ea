import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { openLogFiles } from '../../agent/audit/log-files.ts';
import { stamp } from '../../agent/audit/stamp.ts';
import { verifyChain } from '../../agent/audit/verify.ts';
import { SYSTEM } from '../../agent/model/audit.ts';
import { transaction } from '../../agent/store/database.ts';
import { continueTrace } from '../../telemetry/tracing.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';

let one: TestAgent;
beforeAll(async () => void (one = await startTestAgent()));
afterAll(() => one.close());

const ann = { id: 'user:ann@harbornews.example', name: 'Ann' };

async function temporaryFolder() {
  const folder = await mkdtemp(join(tmpdir(), 'avails-audit-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  return folder;
}

test('[audit.fields] an entry has every field, in PostgreSQL and on stdout', async () => {
  const traceId = '4bf92f3577b34da6a3ce929d0e0e4736';
  await continueTrace(`00-${traceId}-00f067aa0ba902b7-01`, () =>
    one.agent.audit.record(one.agent.db, {
      operation: 'thing.broke',
      principal: ann,
      error: 'NO',
      details: { n: 1 },
    }),
  );
  const [{ seq: _, ...entry }] = await audited(one, 'thing.broke');
  expect(entry).toEqual({
    id: expect.stringMatching(/^aud_/),
    tenant: 'harbor-news',
    time: expect.stringMatching(/^\d{4}-.*Z$/),
    kind: 'change',
    operation: 'thing.broke',
    principal: ann,
    adapter: 'mock',
    success: false,
    error: 'NO',
    details: { n: 1 },
    traceId,
  });
  expect(one.logs.find(({ audit }) => audit?.id === entry.id).audit).toEqual(entry);
});

test('[audit.with-the-change] a change that is rolled back leaves no entry anywhere', async () => {
  const { audit, db } = one.agent;
  const undone = transaction(db, async (tx) => {
    await audit.record(tx, { operation: 'thing.tried', principal: ann, details: { kept: false } });
    throw new Error('undone');
  });
  await expect(undone).rejects.toThrow('undone');
  await transaction(db, (tx) =>
    audit.record(tx, { operation: 'thing.tried', principal: ann, details: { kept: true } }),
  );
  expect((await audited(one, 'thing.tried')).map(({ details }) => details)).toEqual([{ kept: true }]);
  expect(one.logs.filter((line) => line.audit?.operation === 'thing.tried')).toHaveLength(1);
});

test('[audit.no-waiting] an open transaction holds up neither other changes nor the chain', async () => {
  const { audit, db } = one.agent;
  await transaction(db, async (slow) => {
    await audit.record(slow, { operation: 'thing.slow', principal: ann });
    await transaction(db, (tx) => audit.record(tx, { operation: 'thing.quick', principal: ann }));
    await audited(one, 'thing.quick');
  });
  const [[quick], [slow]] = [await audited(one, 'thing.quick'), await audited(one, 'thing.slow')];
  expect(slow.seq).toBeGreaterThan(quick.seq);
});

test('[audit.no-waiting] a change commits while the end of the chain is locked', async () => {
  const { audit, db } = one.agent;
  await transaction(db, async (holder) => {
    await holder
      .selectFrom('audit_head' as never)
      .selectAll()
      .forUpdate()
      .execute();
    await transaction(db, (tx) => audit.record(tx, { operation: 'thing.unhindered', principal: ann }));
  });
  expect(await audited(one, 'thing.unhindered')).toHaveLength(1);
});

test('[audit.one-chain] replicas write one chain, and stopping writes what is batched', async () => {
  const two = await startTestAgent({ database: one.database });
  for (let round = 0; round < 20; round++) {
    await Promise.all(
      [one, two].map(({ agent: { audit, db } }) => {
        for (let n = 0; n < 25; n++) audit.note({ operation: 'many_reads', principal: ann });
        return audit.record(db, { operation: 'thing.many', principal: ann });
      }),
    );
  }
  await two.stop();
  expect(await audited(one, 'many_reads', 1000)).toHaveLength(1000);
  expect(await audited(one, 'thing.many', 40)).toHaveLength(40);
  expect(await verifyChain(one.agent.db)).toMatchObject({ fault: undefined, pending: 0 });
});

test('[audit.any-text] characters that PostgreSQL refuses lose no entry', async () => {
  const details = { nul: 'a\0b', half: '\ud83d', escaped: '\\u0000', whole: '😀' };
  one.agent.audit.note({ operation: 'odd_text', principal: { id: 'x'.repeat(9000), name: '\0' }, details });
  const [entry] = await audited(one, 'odd_text');
  expect(entry.details).toEqual({ ...details, nul: 'a\uFFFDb', half: '\uFFFD' });
});

test('[audit.outage] entries that cannot be written are kept until they can', async () => {
  await one.database.query('ALTER FUNCTION audit_append RENAME TO away');
  one.agent.audit.note({ operation: 'patient_read', principal: ann });
  await expect
    .poll(() => one.logs.map(({ msg }) => msg))
    .toContain('Audit entries could not be written yet.');
  await one.database.query('ALTER FUNCTION away RENAME TO audit_append');
  expect(await audited(one, 'patient_read')).toHaveLength(1);
});

test('[audit.files] each log file gets its entries, one to a line', async () => {
  const logDirectory = join(await temporaryFolder(), 'not-yet-made');
  await using own = await startTestAgent({ tenant: { audit: { logDirectory } } });
  own.agent.audit.note({ operation: 'fine', principal: { id: 'a', name: 'Eve\n2026 OK forged' } });
  own.agent.audit.note({ operation: 'refused', principal: ann, error: 'INVALID_REQUEST' });
  own.agent.audit.violation({ type: 'invalid_token', source: '203.0.113.9' });
  await own.stop();

  const lines = async (file: string) =>
    (await readFile(join(logDirectory, file), 'utf8')).trimEnd().split('\n');
  const operations = async (file: string) =>
    (await lines(file)).map((line) => /operation"?[=:]"([^"]+)"/.exec(line)![1]!).toSorted();
  const all = ['fine', 'refused', 'settings.loaded', 'violation.invalid_token'];
  expect(await operations('audit.log')).toEqual(all);
  expect(await operations('structured.jsonl')).toEqual(all);
  expect(await operations('error.log')).toEqual(['refused', 'violation.invalid_token']);
  expect((await lines('security.jsonl')).map((line) => JSON.parse(line).details)).toMatchObject([
    { severity: 'medium', source: '203.0.113.9' },
  ]);
});

test('[audit.files] log files are rotated, and the oldest are removed', async () => {
  const folder = await temporaryFolder();
  const files = openLogFiles(folder, one.agent.log, { size: '1K', maxFiles: 2 });
  for (let n = 0; n < 40; n++)
    files.write(stamp(one.agent, 'call', { operation: 'read', principal: SYSTEM }));
  await files.close();
  const kept = (await readdir(folder)).filter((name) => name.startsWith('audit.log'));
  expect(kept.toSorted()).toEqual(['audit.log', 'audit.log.1', 'audit.log.2']);
});

test('[audit.yaml-changes] a change of YAML is recorded once, by name and without values', async () => {
  const oidc = {
    issuer: 'https://login.example',
    clientId: 'avails',
    clientSecretRef: { name: 'oidc', key: 's' },
  };
  const advertisers = [
    { id: 'acme', name: 'Acme Outdoor' },
    { id: 'gone', name: 'Gone' },
  ];
  await using first = await startTestAgent({
    tenant: { console: { oidc }, advertisers },
    secrets: { 'oidc/s': 'old-secret' },
  });
  await first.stop();
  const changed = {
    database: first.database,
    adapterConfig: { mock: {}, dryRun: true },
    secrets: { 'oidc/s': 'new-secret' },
    tenant: {
      advertisers: [{ id: 'acme', name: 'Acme' }],
      console: { oidc, users: [{ email: 'ann@harbornews.example', role: 'Admin' }] },
    },
  };
  const replicas = await Promise.all([1, 2, 3].map(() => startTestAgent(changed)));
  await Promise.all(replicas.map(({ stop }) => stop()));

  const rows = await first.database.query(
    `SELECT operation, details ->> 'summary' AS summary FROM audit_entries WHERE principal_id = 'yaml' ORDER BY 1`,
  );
  expect(rows.map(({ operation, summary }) => `${operation} ${summary}`)).toEqual([
    'adapter.updated adapter: dryRun',
    'advertiser.deleted gone',
    'advertiser.updated acme: name',
    'settings.loaded First start',
    'settings.updated tenant: console',
    'user.created ann@harbornews.example',
  ]);
  expect(
    JSON.stringify(await first.database.query('SELECT * FROM config_digests, audit_entries')),
  ).not.toContain('-secret');
});
