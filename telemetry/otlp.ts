import { hostname } from 'node:os';
import { context, propagation, ROOT_CONTEXT, trace } from '@opentelemetry/api';
import type { Attributes } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { setGlobalErrorHandler, W3CTraceContextPropagator } from '@opentelemetry/core';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { detectResources, envDetector, resourceFromAttributes } from '@opentelemetry/resources';
import { BasicTracerProvider, BatchSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { createLogger } from './logger.ts';

const WARN_EVERY_MS = 60_000;

/** The SDK drops spans in silence otherwise. On stderr, because a command's stdout may be its result. */
function warnOfLostSpans(): void {
  const log = createLogger('warn', process.stderr);
  let quietUntil = 0;
  setGlobalErrorHandler((err) => {
    if (Date.now() < quietUntil) return;
    quietUntil = Date.now() + WARN_EVERY_MS;
    context.with(ROOT_CONTEXT, () => log.warn({ err }, 'Spans could not be exported.'));
  });
}

export function startExporter(serviceName: string, attributes: Attributes): () => Promise<void> {
  warnOfLostSpans();
  const own = { 'service.name': serviceName, 'service.instance.id': hostname(), ...attributes };
  const provider = new BasicTracerProvider({
    // OTEL_SERVICE_NAME and OTEL_RESOURCE_ATTRIBUTES win.
    resource: resourceFromAttributes(own).merge(detectResources({ detectors: [envDetector] })),
    spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter())],
  });
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  propagation.setGlobalPropagator(new W3CTraceContextPropagator());
  trace.setGlobalTracerProvider(provider);
  // An unreachable collector must not turn a clean exit into a failed one.
  return () => provider.shutdown().catch(() => {});
}
