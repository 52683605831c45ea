import { inChildSpan } from '../telemetry/tracing.ts';
import { simulator } from './adapters/mock/index.ts';
import type { Agent } from './agent.ts';
import type { AdapterCall, AdServer, AdvertiserCall } from './model/ad-server/contract.ts';
import { AdapterError, isAdapterError } from './model/ad-server/errors.ts';
import { SYSTEM } from './model/audit.ts';
import { OutboundError } from './outbound/exchange.ts';

const CALL_TIMEOUT_MS = 300_000;
const DOWNLOAD_LIMIT_BYTES = 20 * 1024 * 1024;

export interface AdServerUse {
  /** A sandbox gets the simulator, whatever the tenant's adapter. */
  sandbox?: boolean;
  signal?: AbortSignal;
  /** In place of the tenant's. */
  timeZone?: string;
}

async function download(agent: Agent, url: string, signal: AbortSignal): ReturnType<AdapterCall['download']> {
  const failure = (why: string): AdapterError =>
    new AdapterError('permanent', `A creative's file could not be downloaded: ${why}`, {
      code: 'CREATIVE_INACCESSIBLE',
    });
  const { status, body, headers } = await agent.outbound
    .fetch(url, { maxBytes: DOWNLOAD_LIMIT_BYTES, timeoutMs: 60_000, signal })
    .catch((error: unknown) => {
      // Permanent even when the host is merely down: the buyer can mend that, and the buy's later changes must not wait for it.
      throw error instanceof OutboundError && !signal.aborted ? failure(error.message) : error;
    });
  if (status >= 300) throw failure(`its host answered HTTP ${status}.`);
  return { bytes: body, contentType: headers['content-type'] ?? 'application/octet-stream' };
}

function callOf(agent: Agent, signal: AbortSignal, timeZone = agent.config.timeZone): AdapterCall {
  const { name, displayName, adapter } = agent.config;
  return {
    tenant: { name, displayName, timeZone },
    log: agent.log,
    audit: (operation, details) =>
      agent.audit.note({ operation: `adapter.${operation}`, principal: SYSTEM, details }),
    dryRun: adapter.dryRun,
    signal,
    download: (url) => download(agent, url, signal),
  };
}

/** The one way to the ad server: it picks the simulator for sandboxes, and traces, times and counts each call. */
export async function useAdServer<T>(
  agent: Agent,
  operation: keyof AdServer,
  use: AdServerUse,
  work: (server: AdServer, call: AdapterCall) => Promise<T>,
): Promise<T> {
  const [adapter, server] = use.sandbox ? ['sandbox', simulator] : [agent.adapter.name, agent.adServer];
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(new Error(`${operation} took too long.`)), CALL_TIMEOUT_MS);
  const signal = use.signal ? AbortSignal.any([use.signal, timeout.signal]) : timeout.signal;
  const stopClock = agent.metrics.adapterSeconds.startTimer({ adapter, operation });
  let outcome = 'ok';
  try {
    return await inChildSpan(`adserver ${operation}`, { adapter }, () =>
      work(server, callOf(agent, signal, use.timeZone)),
    );
  } catch (error) {
    outcome = isAdapterError(error) ? error.kind : 'retry';
    throw error;
  } finally {
    clearTimeout(timer);
    stopClock();
    agent.metrics.adapterCalls.inc({ adapter, operation, outcome });
  }
}

export function useAdServerFor<T>(
  agent: Agent,
  operation: keyof AdServer,
  { advertiser, handedBack, ...use }: AdServerUse & Pick<AdvertiserCall, 'advertiser' | 'handedBack'>,
  work: (server: AdServer, call: AdvertiserCall) => Promise<T>,
): Promise<T> {
  return useAdServer(agent, operation, use, (server, call) =>
    work(server, { ...call, advertiser, handedBack }),
  );
}
