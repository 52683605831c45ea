import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import pg from 'pg';
import { grantDataAccess } from '../../migrations/grants.ts';
import { startTestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { createDatabase } from '../support/database.ts';
import { query } from '../support/sql.ts';

function verify(url: string, ...flags: string[]) {
  const env = { ...process.env, DATABASE_URL: url };
  return spawnSync(process.execPath, ['cli/main.ts', 'audit', 'verify', ...flags], { env, encoding: 'utf8' });
}

test('[audit.verify] the command exits with 0 on a whole chain, 1 on a broken one and 2 on wrong usage', async () => {
  await using one = await startTestAgent();
  await one.stop();
  const { status, stdout } = verify(one.database.url);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/whole.*\nAnchor: \d+:[0-9a-f]{64}\n$/)]);
  expect(verify(one.database.url, '--anchor', 'yesterday').status).toBe(2);
  await one.database.query(`UPDATE audit_entries SET principal_name = 'Nobody' WHERE seq = 1`);
  expect(verify(one.database.url)).toMatchObject({ status: 1, stderr: expect.stringContaining('Entry 1') });
});

test("[audit.append-only] the agent's role can add to the trail, and can change nothing in it", async () => {
  const [database, role] = [await createDatabase(), `role_${randomUUID().slice(0, 8)}`];
  const owner = new pg.Client(database.url);
  await owner.connect();
  onTestFinished(async () => {
    await owner.query(`DROP OWNED BY ${role}; DROP ROLE ${role}`).finally(() => owner.end());
    await database.drop();
  });
  await owner.query(`CREATE ROLE ${role} LOGIN PASSWORD 'test'`);
  await grantDataAccess(owner, role);
  const url = Object.assign(new URL(database.url), { username: role, password: 'test' }).href;

  await using restricted = await startTestAgent({ database: { ...database, url } });
  expect(await audited(restricted, 'settings.loaded')).toHaveLength(1);
  const attempts = [
    `UPDATE audit_entries SET error = 'x'`,
    'DELETE FROM audit_entries',
    'TRUNCATE audit_entries',
    'DELETE FROM audit_pending',
    'UPDATE audit_head SET seq = 0',
  ];
  for (const attempt of attempts) await expect(query(url, attempt)).rejects.toThrow('permission denied');
});
