import type { LookupAddress } from 'node:dns';
import dns from 'node:dns/promises';
import { isIP } from 'node:net';
import type { LookupFunction } from 'node:net';
import type { AgentConfig } from '../../crds/agent-config.ts';
import { AdcpError } from '../model/errors.ts';
import { addressPolicy } from './address-policy.ts';
import { exchange, OutboundError } from './exchange.ts';
import type { OutboundResponse } from './exchange.ts';

export interface OutboundRequest {
  method?: 'GET' | 'POST';
  headers?: Record<string, string>;
  body?: Uint8Array | string;
  /** Default: 5 MiB. With 0, only the status and headers are read. */
  maxBytes?: number;
  /** For the whole exchange, redirects included. Default: 10 seconds. */
  timeoutMs?: number;
  signal?: AbortSignal;
}

/** The only way to a URL that a buyer supplied. */
export interface Outbound {
  /** Throws an `AdcpError` naming `field` when the URL can never be allowed. Connects to nothing. */
  check(url: string, field: string): void;
  /** Resolves for any status, and otherwise throws an `OutboundError`. Only a GET without credentials follows redirects. */
  fetch(url: string, request?: OutboundRequest): Promise<OutboundResponse>;
  close(): Promise<void>;
}

export type Resolver = (hostname: string) => Promise<LookupAddress[]>;

const MOST_REDIRECTS = 3;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const LOOPBACK_NAME = /(^|\.)localhost\.?$/;

export function createOutbound(
  { allowedCIDRs }: AgentConfig['outbound'],
  resolve: Resolver = (hostname) => dns.lookup(hostname, { all: true }),
): Outbound {
  const policy = addressPolicy(allowedCIDRs);
  const closing = new AbortController();

  function faultOf(url: URL | null): string | undefined {
    if (url?.protocol !== 'https:' && url?.protocol !== 'http:') return 'must be an HTTPS URL';
    if (url.username || url.password) return 'must not hold a user name or password';
    const [secure, host] = [url.protocol === 'https:', url.hostname.replace(/^\[|\]$/g, '')];
    if (!secure && !allowedCIDRs) return 'must use HTTPS';
    if (isIP(host)) return policy(host, secure);
    return LOOPBACK_NAME.test(host) ? policy('127.0.0.1', secure) && policy('::1', secure) : undefined;
  }

  async function allowedAddresses(hostname: string, secure: boolean): Promise<LookupAddress[]> {
    const found = await resolve(hostname);
    const allowed = found.filter(({ address }) => !policy(address, secure));
    if (allowed.length > 0) return allowed;
    throw new OutboundError(
      'refused',
      `The URL ${found[0] ? policy(found[0].address, secure) : 'has no address'}.`,
    );
  }

  /** The socket connects to the addresses that were checked, so a name cannot change its answer in between. */
  const checkedLookup =
    (secure: boolean): LookupFunction =>
    (hostname, { all }, answer) =>
      void allowedAddresses(hostname, secure).then(
        (allowed) => (all ? answer(null, allowed) : answer(null, allowed[0]!.address, allowed[0]!.family)),
        (error: Error) => answer(error, ''),
      );

  async function follow(start: string, request: OutboundRequest): Promise<OutboundResponse> {
    const { method = 'GET', headers = {}, body, maxBytes = 5 * 1024 * 1024, signal } = request;
    const follows = method === 'GET' && !Object.keys(headers).some((name) => /^authorization$/i.test(name));
    let url = URL.parse(start);
    for (let hops = 0; hops <= MOST_REDIRECTS; hops += 1) {
      const fault = faultOf(url);
      if (fault || !url) throw new OutboundError('refused', `The URL ${fault}.`);
      const lookup = checkedLookup(url.protocol === 'https:');
      // No shared agent: a pooled socket would skip the check.
      const response = await exchange(url, { method, headers, signal, lookup, agent: false }, body, maxBytes);
      const { location } = response.headers;
      if (!follows || !location || !REDIRECTS.has(response.status)) return response;
      url = URL.parse(location, url.href);
    }
    throw new OutboundError('refused', `The URL redirects more than ${MOST_REDIRECTS} times.`);
  }

  return {
    check(url, field) {
      const fault = faultOf(URL.parse(url));
      if (fault) throw new AdcpError('INVALID_REQUEST', `${field} ${fault}.`, { field });
    },
    async fetch(url, { timeoutMs = 10_000, ...request } = {}) {
      const timeout = AbortSignal.timeout(timeoutMs);
      const signal = AbortSignal.any([timeout, closing.signal, ...(request.signal ? [request.signal] : [])]);
      try {
        return await follow(url, { ...request, signal });
      } catch (error) {
        if (error instanceof OutboundError) throw error;
        request.signal?.throwIfAborted();
        throw new OutboundError(
          timeout.aborted ? 'timeout' : 'unreachable',
          'The URL did not answer.',
          error,
        );
      }
    },
    close: async () => closing.abort(),
  };
}
