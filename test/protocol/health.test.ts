import { once } from 'node:events';
import { Agent, request } from 'node:http';
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, inject, test } from 'vitest';
import { connectAdapter } from '../../agent/adapters/connect.ts';
import { AdapterError } from '../../agent/model/ad-server/errors.ts';
import { startAgent } from '../../agent/start.ts';
import { createLogger } from '../../telemetry/logger.ts';
import { startTestAgent } from '../support/agent.ts';
import { displayPackage, order } from '../support/buyer.ts';
import { query } from '../support/sql.ts';
import { testConfig } from '../support/tenant.ts';
import { bearer, get } from './http.ts';

const statusOf = (url: string) => expect.poll(async () => (await get(url)).status);

test('[health.database] a lost database is an error, a fatal log line and no reason to restart', async () => {
  await using agent = await startTestAgent();
  expect(await get(`${agent.url}/health`)).toMatchObject({ status: 200, json: { status: 'ok' } });
  const [server, { name }] = [inject('postgresUrl'), agent.database];
  await query(server, `ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
  // Until none is left, since a connection that was just being made shows up a moment later.
  const cut = 'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1';
  await expect
    .poll(async () => [
      (await query(server, cut, [name])).length,
      (await get(`${agent.internalUrl}/readyz`)).status,
    ])
    .toEqual([0, 503]);
  expect(await get(`${agent.url}/health`)).toMatchObject({
    status: 503,
    json: { status: 'error', detail: 'The database is unavailable.' },
  });
  expect((await get(`${agent.internalUrl}/livez`)).status).toBe(200);
  expect(await agent.metrics()).toContain('avails_db_up 0');
  expect(agent.logs.filter(({ level }) => level === 'fatal')).toMatchObject([
    { msg: 'The database is unavailable.' },
  ]);
  expect(await agent.refusal('create_media_buy', order())).toMatchObject({
    code: 'SERVICE_UNAVAILABLE',
    recovery: 'transient',
  });

  await query(server, `ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);
  await statusOf(`${agent.internalUrl}/readyz`).toBe(200);
  await agent.database.query(
    `INSERT INTO schema_migrations (version, name, oldest_release) VALUES ('9999', 'future', '99.0.0')`,
  );
  await expect
    .poll(async () => (await get(`${agent.internalUrl}/readyz`)).json.detail)
    .toContain('needs Avails 99.0.0');
});

test('[health.adapter] an unavailable ad server is degraded but ready, and probes do not spend its quota', async () => {
  const { adapter, server } = await connectAdapter(testConfig());
  let checks = 0;
  const checkConnection = async () => {
    checks += 1;
    throw new AdapterError('retry', 'It answered 502.');
  };
  await using agent = await startTestAgent({
    adapter: { adapter, server: Object.assign(Object.create(server), { checkConnection }) },
    timing: { pollMs: 60_000 },
  });
  for (let probe = 0; probe < 3; probe += 1)
    expect(await get(`${agent.url}/health`)).toMatchObject({
      status: 200,
      json: { status: 'degraded', detail: expect.stringContaining('It answered 502.') },
    });
  expect((await get(`${agent.internalUrl}/readyz`)).status).toBe(200);
  expect(await agent.metrics()).toContain('avails_adapter_up 0');
  expect(checks).toBe(1);
});

test('[health.metrics] metrics count calls and what waits, on the internal port only', async () => {
  await using agent = await startTestAgent();
  await agent.call('create_media_buy', order({ packages: [displayPackage({ budget: 200_000 })] }));
  await agent.refusal('get_products', {});
  await expect.poll(agent.metrics).toContain('avails_approvals_waiting{kind="mediaBuy"} 1');
  expect((await agent.metrics()).split('\n')).toEqual(
    expect.arrayContaining([
      'avails_calls_total{tool="create_media_buy",door="mcp",outcome="ok"} 1',
      'avails_calls_total{tool="get_products",door="mcp",outcome="refused"} 1',
      'avails_calls_total{tool="get_products",door="a2a",outcome="error"} 0',
      'avails_outbox_depth{channel="slack",state="pending"} 0',
      'avails_jobs_due{kind="webhook"} 0',
      'avails_db_pool_connections{state="max"} 10',
      'avails_adapter_up 1',
    ]),
  );
  expect((await get(`${agent.url}/metrics`)).status).toBe(404);
});

test('[health.drain] a stopping replica is not ready, sheds kept-alive connections, and finishes calls in flight', async () => {
  await using peer = await startTestAgent();
  const replica = await startAgent({
    config: peer.agent.config,
    credentials: () => peer.credentials,
    databaseUrl: peer.database.url,
    log: createLogger('error'),
    host: '127.0.0.1',
    port: 0,
    internalPort: 0,
    drainMs: 2000,
  });
  const pool = new Agent({ keepAlive: true });
  const begin = (path: string) =>
    request(`${replica.url}/api/v1/${path}`, {
      method: 'POST',
      agent: pool,
      headers: { ...bearer(), 'content-type': 'application/json' },
    });
  const answerTo = async (call: ReturnType<typeof begin>) => {
    const [response] = (await once(call, 'response')) as [IncomingMessage];
    return {
      connection: response.headers.connection,
      status: JSON.parse(await text(response)).status,
      reused: call.reusedSocket,
    };
  };
  const slow = begin('media-buys');
  slow.flushHeaders();
  expect(await answerTo(begin('capabilities').end())).toMatchObject({ connection: 'keep-alive' });

  const stopped = replica.stop();
  expect(await answerTo(begin('capabilities').end())).toEqual({
    connection: 'close',
    status: 'completed',
    reused: true,
  });
  expect((await get(`${replica.internalUrl}/readyz`)).status).toBe(503);
  if (!replica.agent.closing.aborted) await once(replica.agent.closing, 'abort');
  expect(await answerTo(slow.end(JSON.stringify(order())))).toMatchObject({
    connection: 'close',
    status: 'completed',
  });
  await stopped;
});
