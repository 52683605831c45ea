import { setTimeout as sleep } from 'node:timers/promises';
import type { AdapterCall } from '../model/ad-server/contract.ts';
import { AdapterError, isAdapterError } from '../model/ad-server/errors.ts';
import { createPacer } from './request-pacer.ts';
import type { RateLimit } from './request-pacer.ts';
import { failureOf, readReply, withoutSecrets } from './vendor-reply.ts';
import type { VendorReply } from './vendor-reply.ts';

export type { VendorReply };

export interface VendorRequest {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Appended to the base URL. */
  path: string;
  query?: Record<string, string | number | boolean | undefined>;
  json?: unknown;
  form?: Record<string, string>;
  /** Whether it changes the ad server, and so is left out of a dry run. Default: every method but GET. */
  write?: boolean;
  /** Stands in for the reply to a write in a dry run. */
  dryRunReply?: unknown;
}

export interface VendorCredentials {
  headers?: Record<string, string>;
  query?: Record<string, string>;
}

export interface VendorHttpOptions {
  /** The name that messages use, such as "Kevel". */
  vendor: string;
  baseUrl: string;
  /** Kept by this replica alone. When several together pass the vendor's limit, its 429 slows them. */
  rateLimit: RateLimit;
  /** For each request. Default: 30. */
  timeoutSeconds?: number;
  /** Asked before each request. The values are removed from every message. */
  credentials(this: void, call: AdapterCall): VendorCredentials | Promise<VendorCredentials>;
  /** Reads a refusal: return the vendor's own words, or an error to throw in place of the usual one. */
  explain?(this: void, reply: VendorReply, request: VendorRequest): string | AdapterError | undefined;
}

export interface VendorHttp {
  /** Returns the parsed body of a 2xx reply, and throws an `AdapterError` for anything else. */
  send<T = unknown>(this: void, call: AdapterCall, request: VendorRequest): Promise<T>;
  /** Like `send`, but a 404 gives `undefined`. */
  find<T = unknown>(this: void, call: AdapterCall, request: VendorRequest): Promise<T | undefined>;
}

const THROTTLE_RETRIES = 3;
const LONGEST_WAIT_SECONDS = 5;

export function createVendorHttp(options: VendorHttpOptions): VendorHttp {
  const { vendor, timeoutSeconds = 30 } = options;
  const takeTurn = createPacer(options.rateLimit);

  async function exchange(
    call: AdapterCall,
    { method, path, query, json, form }: VendorRequest,
    credentials: VendorCredentials,
  ): Promise<VendorReply> {
    const url = new URL(options.baseUrl.replace(/\/+$/, '') + path);
    for (const [name, value] of Object.entries({ ...query, ...credentials.query }))
      if (value !== undefined) url.searchParams.set(name, String(value));
    await takeTurn(call.signal);
    const timeout = new AbortController();
    const timer = setTimeout(
      () => timeout.abort(new Error(`no answer in ${timeoutSeconds} s`)),
      timeoutSeconds * 1000,
    );
    try {
      const response = await fetch(url, {
        method,
        headers: {
          accept: 'application/json',
          ...(json !== undefined && { 'content-type': 'application/json' }),
          ...credentials.headers,
        },
        body: form ? new URLSearchParams(form) : JSON.stringify(json),
        // Following one would carry the credentials to another host.
        redirect: 'manual',
        signal: AbortSignal.any([call.signal, timeout.signal]),
      });
      return await readReply(response);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Only a throttled request is repeated here: after any other failure, a write may have taken effect. */
  async function exchangePatiently(...args: Parameters<typeof exchange>): Promise<VendorReply> {
    for (let attempt = 0; ; attempt++) {
      const reply = await exchange(...args);
      const seconds = reply.retryAfterSeconds ?? 0.25 * 2 ** attempt * (1 + Math.random());
      if (reply.status !== 429 || attempt === THROTTLE_RETRIES || seconds > LONGEST_WAIT_SECONDS)
        return reply;
      await sleep(seconds * 1000, undefined, { signal: args[0].signal });
    }
  }

  async function run(call: AdapterCall, request: VendorRequest, mayBeMissing: boolean): Promise<unknown> {
    const { method, path, query, json, form, write = method !== 'GET' } = request;
    if (write && call.dryRun) {
      call.log.info({ vendor, method, path, query, body: json ?? form }, 'Dry run: this write was not sent.');
      return request.dryRunReply;
    }
    let credentials: VendorCredentials = {};
    try {
      credentials = await options.credentials(call);
      const reply = await exchangePatiently(call, request, credentials);
      if (reply.status === 404 && mayBeMissing) return undefined;
      if (reply.status >= 200 && reply.status < 300) {
        if (typeof reply.body !== 'string') return reply.body;
        throw new AdapterError(
          'retry',
          `${vendor} answered ${method} ${path} with something other than JSON.`,
        );
      }
      const explained = options.explain?.(reply, request);
      throw isAdapterError(explained) ? explained : failureOf(vendor, `${method} ${path}`, reply, explained);
    } catch (error) {
      const failure = isAdapterError(error)
        ? error
        : new AdapterError('retry', `${method} ${path} to ${vendor} failed: ${reasonOf(error)}`);
      throw withoutSecrets(failure, Object.values({ ...credentials.headers, ...credentials.query }));
    }
  }

  return {
    send: async <T>(call: AdapterCall, request: VendorRequest) => (await run(call, request, false)) as T,
    find: async <T>(call: AdapterCall, request: VendorRequest) => (await run(call, request, true)) as T,
  };
}

/** fetch says only "fetch failed", and keeps the reason in `cause`. */
function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return (error.cause instanceof Error && error.cause.message) || error.message;
}
