import { once } from 'node:events';
import { createServer } from 'node:http';
import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { vi } from 'vitest';
import { tokenOf } from '../support/agent.ts';

export const bearer = (advertiser = 'acme') => ({ authorization: `Bearer ${tokenOf(advertiser)}` });

export const rpc = (method: string, params: object = {}) => ({ jsonrpc: '2.0', id: 7, method, params });
export const toolCall = (name: string, input: object = {}) => rpc('tools/call', { name, arguments: input });

/** Posts a value as JSON, or text or bytes as they are. */
export async function post(
  url: string,
  body: unknown,
  headers: Record<string, string> = bearer(),
  method = 'POST',
) {
  const response = await fetch(url, {
    method,
    headers: { 'content-type': 'application/json', ...headers },
    body: typeof body === 'string' || body instanceof Uint8Array ? (body as string) : JSON.stringify(body),
  });
  return {
    status: response.status,
    headers: response.headers,
    json: JSON.parse((await response.text()) || 'null'),
  };
}

export const get = (url: string, headers: Record<string, string> = {}) =>
  post(url, undefined, headers, 'GET');

export interface Received {
  url: string;
  method: string;
  headers: IncomingHttpHeaders;
  body: string;
  json: any;
}

/** A buyer's server. `answer` gives a status, or answers itself and returns nothing. */
export async function startReceiver(
  answer: (request: Received, response: ServerResponse) => number | void = () => 200,
  host = '127.0.0.1',
) {
  const received: Received[] = [];
  const server = createServer((request, response) => {
    void buffer(request).then((bytes) => {
      const { method = '', headers } = request;
      const body = bytes.toString();
      received.push({ url: url + request.url, method, headers, body, json: JSON.parse(body || 'null') });
      const status = answer(received.at(-1)!, response);
      return status && response.writeHead(status).end();
    });
  });
  await once(server.listen(0, host), 'listening');
  const { port } = server.address() as AddressInfo;
  const url = `http://${host}:${port}`;
  const waitFor = (count: number) =>
    vi.waitUntil(() => received.length >= count && received, { timeout: 60_000, interval: 20 });
  return { url, port, received, waitFor, [Symbol.dispose]: () => server.close().closeAllConnections() };
}
