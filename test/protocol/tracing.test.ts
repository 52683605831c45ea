import { expect, test, vi } from 'vitest';
import { connectAdapter } from '../../agent/adapters/connect.ts';
import { startTracing } from '../../telemetry/tracing.ts';
import { startTestAgent } from '../support/agent.ts';
import { order } from '../support/buyer.ts';
import { testConfig } from '../support/tenant.ts';
import { bearer, post } from './http.ts';
import { startReceiver } from '../support/receiver.ts';

const [TRACE, CALLER_SPAN] = ['4bf92f3577b34da6a3ce929d0e0e4736', '00f067aa0ba902b7'];

test("[doors.traced] the buyer's trace runs through the door, SQL, the job and the ad server to its webhook", async () => {
  using collector = await startReceiver();
  using buyer = await startReceiver();
  vi.stubEnv('OTEL_EXPORTER_OTLP_ENDPOINT', collector.url);
  const flush = await startTracing('test');
  const { adapter, server } = await connectAdapter(testConfig());
  // The ad server waits until the call has been answered with a task.
  const answered = Promise.withResolvers<void>();
  const createBuy: typeof server.createBuy = (...given) =>
    answered.promise.then(() => server.createBuy(...given));
  await using agent = await startTestAgent({
    timing: { answerWithinMs: 1 },
    adapter: { adapter, server: Object.assign(Object.create(server), { createBuy }) },
  });
  const request = order({ push_notification_config: { url: buyer.url } });
  const { json } = await post(`${agent.url}/api/v1/media-buys`, request, {
    ...bearer(),
    traceparent: `00-${TRACE}-${CALLER_SPAN}-01`,
  });
  answered.resolve();
  expect(json.status).toBe('submitted');
  const [webhook] = await buyer.waitFor(1);
  await agent.stop();
  await flush();

  const spans = collector.received
    .flatMap((batch) => batch.json.resourceSpans[0].scopeSpans[0].spans)
    .filter(({ traceId }) => traceId === TRACE);
  const named = (name: string) => spans.find((span) => span.name === name);
  expect(named('door rest').parentSpanId).toBe(CALLER_SPAN);
  expect(named('tool create_media_buy').parentSpanId).toBe(named('door rest').spanId);
  expect(spans.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['sql', 'adserver createBuy', 'job webhook']),
  );
  expect(webhook!.headers.traceparent).toBe(`00-${TRACE}-${named('post webhook').spanId}-01`);
});
