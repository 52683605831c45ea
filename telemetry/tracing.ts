import { AsyncLocalStorage } from 'node:async_hooks';
import { context, propagation, ROOT_CONTEXT, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import type { Attributes } from '@opentelemetry/api';

const TRACE_PARENT = /^00-[0-9a-f]{32}-[0-9a-f]{16}-[0-9a-f]{2}$/;
/** By the first word of a span's name. Tracing back ends draw their service maps from the kinds. */
const KINDS: Partial<Record<string, SpanKind>> = {
  door: SpanKind.SERVER,
  job: SpanKind.CONSUMER,
  sql: SpanKind.CLIENT,
  adserver: SpanKind.CLIENT,
  post: SpanKind.CLIENT,
  kubernetes: SpanKind.CLIENT,
};

let exporting = false;
/** Carries a caller's trace into logs and the audit trail when no spans are exported. */
const inherited = new AsyncLocalStorage<string | undefined>();

/** Exports spans when an OTLP endpoint is set in the environment. Resolves to a function that flushes them. */
export async function startTracing(
  serviceName: string,
  attributes: Attributes = {},
): Promise<() => Promise<void>> {
  if (!process.env.OTEL_EXPORTER_OTLP_ENDPOINT && !process.env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT)
    return async () => {};
  const { startExporter } = await import('./otlp.ts');
  exporting = true;
  return startExporter(serviceName, attributes);
}

export function inSpan<T>(name: string, attributes: Attributes, work: () => Promise<T>): Promise<T> {
  if (!exporting) return work();
  const kind = KINDS[name.split(' ')[0]!];
  return trace.getTracer('avails').startActiveSpan(name, { kind, attributes }, async (span) => {
    try {
      return await work();
    } catch (error) {
      // Only the type: a message may quote a buyer's data.
      span.setStatus({
        code: SpanStatusCode.ERROR,
        message: error instanceof Error ? error.name : undefined,
      });
      throw error;
    } finally {
      span.end();
    }
  });
}

/** Like `inSpan`, but starts no trace of its own, so that polling leaves no spans. */
export function inChildSpan<T>(name: string, attributes: Attributes, work: () => Promise<T>): Promise<T> {
  return exporting && trace.getActiveSpan() ? inSpan(name, attributes, work) : work();
}

/** Tells the current span of an outcome that was returned, and not thrown. */
export function noteOutcome(outcome: string, errorType?: string): void {
  const span = exporting ? trace.getActiveSpan() : undefined;
  span?.setAttributes({ outcome, 'error.type': errorType });
  if (outcome === 'error') span?.setStatus({ code: SpanStatusCode.ERROR, message: errorType });
}

/** Runs `work` in the trace that a W3C `traceparent` names, or outside any trace when there is none. */
export function continueTrace<T>(traceparent: string | null | undefined, work: () => T): T {
  const valid = traceparent && TRACE_PARENT.test(traceparent) ? traceparent : undefined;
  if (exporting) return context.with(propagation.extract(ROOT_CONTEXT, { traceparent: valid }), work);
  return valid === inherited.getStore() ? work() : inherited.run(valid, work);
}

export function currentTraceParent(): string | undefined {
  if (!exporting) return inherited.getStore();
  const carrier: { traceparent?: string } = {};
  propagation.inject(context.active(), carrier);
  return carrier.traceparent;
}

export const currentTraceId = (): string | undefined => currentTraceParent()?.slice(3, 35);
