import { once } from 'node:events';
import { createServer } from 'node:http';
import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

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
    // A sender may be killed in the middle of a request.
    buffer(request).then(
      (bytes) => {
        const { method = '', headers } = request;
        const body = bytes.toString();
        received.push({ url: url + request.url, method, headers, body, json: JSON.parse(body || 'null') });
        const status = answer(received.at(-1)!, response);
        return status && response.writeHead(status).end();
      },
      () => response.destroy(),
    );
  });
  await once(server.listen(0, host), 'listening');
  const { port } = server.address() as AddressInfo;
  const url = `http://${host}:${port}`;
  async function waitFor(count: number) {
    const patience = AbortSignal.timeout(60_000);
    while (received.length < count) {
      if (patience.aborted) throw new Error(`${received.length} of ${count} requests arrived.`);
      await sleep(20);
    }
    return received;
  }
  return { url, port, received, waitFor, [Symbol.dispose]: () => server.close().closeAllConnections() };
}
