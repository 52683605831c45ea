import { inChildSpan } from '../telemetry/tracing.ts';
import type { AdapterCall, AdServer, AdvertiserCall } from './adapters/contract.ts';
import { isAdapterError } from './adapters/errors.ts';
import { simulator } from './adapters/mock/index.ts';
import type { Agent } from './agent.ts';
import { SYSTEM } from './audit/entry.ts';

const CALL_TIMEOUT_MS = 300_000;
const DOWNLOAD_LIMIT_BYTES = 20 * 1024 * 1024;

export interface AdServerUse {
  /** A sandbox gets the simulator, whatever the tenant's adapter. */
  sandbox?: boolean;
  signal?: AbortSignal;
}

function callOf(agent: Agent, signal: AbortSignal): AdapterCall {
  const { name, displayName, timeZone, adapter } = agent.config;
  return {
    tenant: { name, displayName, timeZone },
    log: agent.log,
    audit: (operation, details) =>
      agent.audit.note({ operation: `adapter.${operation}`, principal: SYSTEM, details }),
    dryRun: adapter.dryRun,
    signal,
    download: async (url) => {
      const { body, headers } = await agent.outbound.fetch(url, { maxBytes: DOWNLOAD_LIMIT_BYTES, signal });
      return { bytes: body, contentType: headers['content-type'] ?? 'application/octet-stream' };
    },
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
    return await inChildSpan(`adserver ${operation}`, { adapter }, () => work(server, callOf(agent, signal)));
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
