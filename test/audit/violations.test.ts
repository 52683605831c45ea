import { expect, test } from 'vitest';
import { HOUR_MS } from '../../agent/audit/anomalies.ts';
import { checkBaselines } from '../../agent/audit/baselines.ts';
import { reportTotals } from '../../agent/audit/violations.ts';
import { addCallCounts } from '../../agent/store/call-counts.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';

const acme = { id: 'advertiser:acme', name: 'Acme Outdoor' };

const refuse = ({ agent }: TestAgent, source: string, times = 1) => {
  for (let n = 0; n < times; n++) agent.audit.violation({ type: 'invalid_token', source });
};

async function closeWindows({ agent, database }: TestAgent) {
  await database.query('UPDATE violation_windows SET closes_at = now()');
  await reportTotals(agent);
}

test('[violation.severity] each type has its severity, in the trail and the log', async () => {
  await using one = await startTestAgent();
  const source = '203.0.113.1';
  refuse(one, source);
  one.agent.audit.violation({ type: 'revoked_token', source, principal: acme });
  one.agent.audit.violation({ type: 'expired_token', source, principal: acme });
  one.agent.audit.violation({
    type: 'foreign_object',
    principal: acme,
    object: { kind: 'media_buy', id: 'mb_1' },
  });
  const severities = {
    invalid_token: 'medium',
    revoked_token: 'medium',
    expired_token: 'medium',
    foreign_object: 'critical',
  };
  for (const [type, severity] of Object.entries(severities)) {
    expect(await audited(one, `violation.${type}`)).toMatchObject([
      { kind: 'violation', success: false, details: { severity } },
    ]);
    expect(one.logs.find(({ violation }) => violation?.type === type)).toMatchObject({ level: 'fatal' });
  }
});

test('[violation.across-replicas] failures from one source add up over replicas, and are reported once', async () => {
  await using one = await startTestAgent();
  await using two = await startTestAgent({ database: one.database });
  refuse(one, '203.0.113.1', 6);
  refuse(two, '203.0.113.1', 6);
  refuse(two, '203.0.113.2', 9);
  await audited(one, 'violation.repeated_failures');
  await two.stop();
  await closeWindows(one);

  const reports = (await audited(one, 'violation.invalid_token', 4)).map(
    ({ details }) => `${details.source} ${details.total}`,
  );
  expect(reports.toSorted()).toEqual([
    '203.0.113.1 12',
    '203.0.113.1 undefined',
    '203.0.113.2 9',
    '203.0.113.2 undefined',
  ]);
  expect(await audited(one, 'violation.repeated_failures')).toMatchObject([
    { details: { severity: 'high', source: '203.0.113.1' } },
  ]);
});

test('[violation.flood] a flood from many sources becomes few entries, and all of it is counted', async () => {
  await using one = await startTestAgent();
  for (let n = 0; n < 2000; n++) refuse(one, `2001:db8::${n}`, 10);
  await audited(one, 'violation.repeated_failures');
  await closeWindows(one);
  const entries = await audited(one, 'violation.invalid_token', 12);
  expect(entries).toHaveLength(12);
  expect(entries.reduce((sum, { details }) => sum + (details.total ?? 0), 0)).toBe(20_000);
  expect((await audited(one, 'violation.repeated_failures')).length).toBeLessThanOrEqual(7);
  expect(one.logs.filter(({ violation }) => violation).length).toBeLessThanOrEqual(200);
});

test('[violation.baseline] calls on two replicas, far above the past, are reported once', async () => {
  await using one = await startTestAgent();
  const hour = Math.floor(Date.now() / HOUR_MS) * HOUR_MS;
  const past = Array.from({ length: 240 }, (_, index) => ({
    principalId: acme.id,
    hour: hour - (index + 1) * HOUR_MS,
    tool: 'get_products',
    calls: 25,
  }));
  await addCallCounts(one.agent.db, past);
  for (let replicas = 0; replicas < 2; replicas++) {
    await using replica = await startTestAgent({ database: one.database });
    for (let n = 0; n < 125; n++) replica.agent.audit.note({ operation: 'get_products', principal: acme });
  }
  // As if all had come in one hour, should the clock have struck meanwhile.
  await one.database.query(
    `WITH late AS (DELETE FROM call_counts WHERE hour >= $1 RETURNING *)
     INSERT INTO call_counts SELECT principal_id, $1, tool, sum(calls) FROM late GROUP BY 1, 3`,
    [new Date(hour)],
  );
  await checkBaselines.run(one.agent, undefined as never);
  await checkBaselines.run(one.agent, undefined as never);
  expect(await audited(one, 'violation.unusual_volume')).toMatchObject([
    { principal: acme, details: { severity: 'medium', summary: expect.stringContaining('250 calls') } },
  ]);
});
