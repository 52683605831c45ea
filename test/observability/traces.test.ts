import { describe, expect, test } from 'vitest';
import { KEVEL_API_KEY, startKevel } from '../ad-servers/kevel/fake.ts';
import { bearer, post, toolCall } from '../protocol/http.ts';
import { startReceiver } from '../support/receiver.ts';
import { order } from '../support/buyer.ts';
import { createDatabase } from '../support/database.ts';
import { podEnvironment, startReplica } from '../support/replica.ts';
import { testConfig } from '../support/tenant.ts';
import { tokenOf } from '../support/tokens.ts';
import { spansIn } from './spans.ts';

const [TRACE, CALLER_SPAN] = ['4bf92f3577b34da6a3ce929d0e0e4736', '00f067aa0ba902b7'];
const OTHER_TRACE = 'a3ce929d0e0e47364bf92f3577b34da6';
const WEBHOOK_SECRET = 'a-webhook-secret-of-at-least-32-characters';
const [SERVER, CLIENT, FAILED] = [2, 3, 2];

const traced = (trace = TRACE, flags = '01') => ({
  ...bearer(),
  traceparent: `00-${trace}-${CALLER_SPAN}-${flags}`,
});

async function startBuilt(env: Record<string, string>, config = testConfig()) {
  const held = new AsyncDisposableStack();
  const database = held.use(await createDatabase());
  const pod = held.use(await podEnvironment(config, database.url));
  const logs: any[] = [];
  const replica = held.use(
    await startReplica({ ...pod.variables, ...env }, { onLog: (entry) => logs.push(entry) }),
  );
  return { ...replica, database, logs, [Symbol.asyncDispose]: () => held.disposeAsync() };
}

describe('the built agent', () => {
  test("[observe.traced] keeps a retried booking in the buyer's trace, logs its id, and exports no secret", async () => {
    using collector = await startReceiver();
    using buyer = await startReceiver();
    await using kevel = await startKevel();
    await using agent = await startBuilt(
      {
        OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
        OTEL_RESOURCE_ATTRIBUTES: 'deployment.environment.name=staging',
        AVAILS_TIMING: '{"answerWithinMs":1}',
      },
      testConfig(kevel.tenant),
    );
    // The second attempt has only the job's row to take the trace from.
    kevel.failOnce('failBefore', ({ method, path }) => method === 'POST' && path.endsWith('/campaign'));
    const authentication = { schemes: ['Bearer'], credentials: WEBHOOK_SECRET };
    const request = order({ push_notification_config: { url: `${buyer.url}/private-path`, authentication } });
    const { json } = await post(`${agent.url}/mcp`, toolCall('create_media_buy', request), traced());
    expect(json.result.structuredContent.status).toBe('submitted');
    const [webhook] = await buyer.waitFor(1);
    expect(webhook!.json.status).toBe('completed');
    await post(`${agent.url}/mcp`, toolCall('get_media_buys'), traced(OTHER_TRACE, '00'));
    await post(`${agent.url}/mcp`, toolCall('get_products'), traced());
    await agent.kill('SIGTERM');

    const all = spansIn(collector.received);
    const spans = all.filter(({ traceId }) => traceId === TRACE);
    const lineage = (span: any): string[] =>
      span.parentSpanId === CALLER_SPAN
        ? [span.name]
        : [...lineage(spans.find(({ spanId }) => spanId === span.parentSpanId)), span.name];
    const [call, job] = [['door mcp', 'tool create_media_buy'], 'job change-buy'];
    expect(spans.map(lineage)).toEqual(
      expect.arrayContaining([
        [...call, 'sql'],
        [...call, job, 'sql'],
        [...call, job, 'adserver createBuy'],
        [...call, job, 'job webhook', 'post webhook'],
      ]),
    );
    const named = (name: string) => spans.filter((span) => span.name === name);
    expect(named('adserver createBuy').map(({ kind, status }) => [kind, status.code === FAILED])).toEqual([
      [CLIENT, true],
      [CLIENT, false],
    ]);
    expect(named('door mcp')[0]).toMatchObject({
      kind: SERVER,
      resource: {
        'service.name': 'avails-agent',
        'avails.tenant': 'harbor-news',
        'deployment.environment.name': 'staging',
      },
    });
    expect(named('tool get_products')[0].attributes).toMatchObject({
      outcome: 'refused',
      'error.type': expect.stringMatching(/^[A-Z_]+$/),
    });
    expect(webhook!.headers.traceparent).toBe(`00-${TRACE}-${named('post webhook')[0].spanId}-01`);
    expect(agent.logs).toContainEqual(
      expect.objectContaining({ job: 'change-buy', attempt: 1, traceId: TRACE }),
    );
    expect(all.filter(({ traceId }) => traceId === OTHER_TRACE)).toEqual([]);

    const secrets = [tokenOf('acme'), KEVEL_API_KEY, WEBHOOK_SECRET, agent.database.url];
    const [exported, logged] = [
      collector.received.map(({ body }) => body).join(),
      JSON.stringify(agent.logs),
    ];
    expect(secrets.filter((secret) => (exported + logged).includes(secret))).toEqual([]);
    expect(exported).not.toMatch(/private-path|acmeoutdoor/);
  });

  test('[observe.collector-down] serves, and stops cleanly, while the collector refuses its spans', async () => {
    using collector = await startReceiver(() => 400);
    await using agent = await startBuilt({
      OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
      OTEL_BSP_SCHEDULE_DELAY: '10',
    });
    await collector.waitFor(1);
    const { json } = await post(`${agent.url}/mcp`, toolCall('create_media_buy', order()), traced());
    expect(json.result.isError).toBeFalsy();
    await agent.kill('SIGTERM');
    expect(await agent.exited).toEqual([0, null]);
  });
});
