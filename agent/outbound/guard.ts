import type { AgentConfig } from '../../crds/agent-config.ts';

export interface OutboundRequest {
  method?: 'GET' | 'POST';
  headers?: Record<string, string>;
  body?: Uint8Array | string;
  maxBytes?: number;
  timeoutMs?: number;
  signal?: AbortSignal;
}

export interface OutboundResponse {
  status: number;
  headers: Record<string, string | undefined>;
  body: Uint8Array;
}

/** The only way to a URL that a buyer supplied. */
export interface Outbound {
  /** Throws an `AdcpError` naming `field` when the URL can never be allowed. Connects to nothing. */
  check(url: string, field: string): void;
  /** Resolves for any status. */
  fetch(url: string, request?: OutboundRequest): Promise<OutboundResponse>;
  close(): Promise<void>;
}

export function createOutbound(_settings: AgentConfig['outbound']): Outbound {
  return {
    check: () => {},
    fetch: () => Promise.reject(new Error('Outbound requests are not built yet.')),
    close: async () => {},
  };
}
