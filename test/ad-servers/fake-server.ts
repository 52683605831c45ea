import { once } from 'node:events';
import { createServer } from 'node:http';
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export interface FakeRequest {
  method: string;
  path: string;
  query: Record<string, string>;
  headers: IncomingHttpHeaders;
  /** Parsed JSON or form fields; otherwise the text, or undefined. */
  body: any;
  /** What the fake answered, or would have but for a fault. Unset when the request was never applied. */
  status?: number;
  fault?: Fault;
}

export interface FakeReply {
  /** Default: 200. */
  status?: number;
  body?: unknown;
  headers?: Record<string, string>;
}

/** Thrown by a route to refuse a request, with a body in the vendor's error shape. */
export class Refusal extends Error {
  readonly reply: FakeReply;

  constructor(status: number, body?: unknown, headers?: Record<string, string>) {
    super(`HTTP ${status}`);
    this.reply = { status, body, headers };
  }
}

/**
 * `Before` leaves the request unapplied; `After` applies it and loses the answer. `fail` answers 503, `drop`
 * closes the connection, and `hang` never answers. `throttle` (429) and `refuse` (400) apply nothing.
 * `applyLate` closes the connection, and applies the request only on `applyLateRequests()`.
 */
export type Fault = `${'fail' | 'drop' | 'hang'}${'Before' | 'After'}` | 'throttle' | 'refuse' | 'applyLate';

export type Route = (request: FakeRequest, ...parameters: string[]) => FakeReply | Promise<FakeReply>;

export interface FakeVendor {
  /** Keyed like `GET /v1/flight/{id}`. Each `{name}` matches up to the next `/` or `:`, and becomes an argument. */
  routes: Record<string, Route>;
  /** Runs before every route: throw a `Refusal` for bad credentials or a passed rate limit. */
  admit?(request: FakeRequest): void;
  /** The vendor's error shape, for injected faults and unknown paths. */
  errorBody(status: number, message: string): unknown;
}

export interface FakeServer {
  url: string;
  /** Every request, in order of arrival. Empty it freely. */
  requests: FakeRequest[];
  /** Asked about every request. Set it for random or lasting faults. */
  faultFor: ((request: FakeRequest) => Fault | undefined) | undefined;
  /** One fault: for the request after `when` others, or for the first that `when` accepts. */
  failOnce(fault: Fault, when?: number | ((request: FakeRequest) => boolean)): void;
  applyLateRequests(): Promise<void>;
  /** Ends requests that hang. */
  dropConnections(): void;
  close(): Promise<void>;
}

/** Returns a function that says whether one more request fits in a sliding window. */
export function rateLimiter(requests: number, seconds: number): () => boolean {
  let times: number[] = [];
  return () => {
    const now = performance.now();
    times = times.filter((time) => time > now - seconds * 1000);
    return times.length < requests && times.push(now) > 0;
  };
}

async function readRequest(message: IncomingMessage): Promise<FakeRequest> {
  const { pathname, searchParams } = new URL(message.url ?? '/', 'http://fake');
  const [raw, type = ''] = [await text(message), message.headers['content-type']];
  let body: unknown = raw || undefined;
  if (raw && type.includes('json')) body = JSON.parse(raw);
  if (type.includes('x-www-form-urlencoded')) body = Object.fromEntries(new URLSearchParams(raw));
  const { method = 'GET', headers } = message;
  return { method, path: pathname, query: Object.fromEntries(searchParams), headers, body };
}

function answer(response: ServerResponse, { status = 200, body, headers }: FakeReply): void {
  response.writeHead(status, {
    ...(body !== undefined && { 'content-type': 'application/json' }),
    ...headers,
  });
  response.end(JSON.stringify(body));
}

/** A vendor's API on loopback. It needs no test runner. */
export async function startFakeServer(vendor: FakeVendor, port = 0): Promise<FakeServer> {
  const routes = Object.entries(vendor.routes).map(([pattern, route]) => ({
    pattern: new RegExp(`^${pattern.replaceAll(/\{\w+\}/g, '([^/:]+)')}$`),
    route,
  }));
  const error = (status: number, message: string): FakeReply => ({
    status,
    body: vendor.errorBody(status, message),
  });
  const late: FakeRequest[] = [];

  async function dispatch(request: FakeRequest): Promise<FakeReply> {
    vendor.admit?.(request);
    for (const { pattern, route } of routes) {
      const match = pattern.exec(`${request.method} ${request.path}`);
      // A copy, so that what the fake stores and later changes is not the recorded request.
      if (match) return route(structuredClone(request), ...match.slice(1).map(decodeURIComponent));
    }
    return error(404, `No such path: ${request.method} ${request.path}`);
  }

  async function apply(request: FakeRequest): Promise<FakeReply> {
    const reply = await dispatch(request).catch((thrown: unknown) =>
      thrown instanceof Refusal ? thrown.reply : error(500, `The fake failed: ${String(thrown)}`),
    );
    request.status = reply.status ?? 200;
    return reply;
  }

  async function serve(message: IncomingMessage, response: ServerResponse): Promise<void> {
    const request = await readRequest(message);
    fake.requests.push(request);
    const fault = (request.fault = fake.faultFor?.(request));
    if (!fault) return answer(response, await apply(request));
    if (fault.endsWith('After')) await apply(request);
    if (fault === 'applyLate') late.push(request);
    if (fault === 'throttle')
      answer(response, { ...error(429, 'Too many requests'), headers: { 'retry-after': '0' } });
    else if (fault === 'refuse') answer(response, error(400, 'Refused by an injected fault'));
    else if (fault.startsWith('fail')) answer(response, error(503, 'Unavailable'));
    else if (!fault.startsWith('hang')) response.destroy();
  }

  const server = createServer((message, response) => {
    serve(message, response).catch(() => answer(response, error(400, 'Unreadable request')));
  });
  // A connection that closed while idle would be a fault that no test asked for.
  server.keepAliveTimeout = 0;
  await once(server.listen(port, '127.0.0.1'), 'listening');

  const fake: FakeServer = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests: [],
    faultFor: undefined,
    failOnce(fault, when = 0) {
      let seen = 0;
      fake.faultFor = (request) => {
        if (typeof when === 'number' ? seen++ < when : !when(request)) return undefined;
        fake.faultFor = undefined;
        return fault;
      };
    },
    async applyLateRequests() {
      for (const request of late.splice(0)) await apply(request);
    },
    dropConnections: () => server.closeAllConnections(),
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
  return fake;
}
