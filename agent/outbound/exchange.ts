import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import type { IncomingMessage, RequestOptions } from 'node:http';
import { request as httpsRequest } from 'node:https';

export interface OutboundResponse {
  status: number;
  headers: Record<string, string | undefined>;
  body: Uint8Array;
}

/** Its message is safe to show a buyer: what the network said, which could map ours, is only in `cause`. */
export class OutboundError extends Error {
  override readonly name = 'OutboundError';
  readonly reason: 'refused' | 'too_large' | 'timeout' | 'unreachable';

  constructor(reason: OutboundError['reason'], message: string, cause?: unknown) {
    super(message, { cause });
    this.reason = reason;
  }
}

async function readAtMost(response: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes)
      throw new OutboundError('too_large', `The answer is over the limit of ${maxBytes} bytes.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** One request and its answer. With `maxBytes` 0, the answer's body is not read. */
export async function exchange(
  url: URL,
  options: RequestOptions,
  body: Uint8Array | string | undefined,
  maxBytes: number,
): Promise<OutboundResponse> {
  const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, options);
  // An error after the answer has begun also ends the answer's stream, which is where it is handled.
  request.on('error', () => {});
  // Unless someone listens for this, Node drops the socket and tells nobody, not even when the signal aborts.
  request.on('upgrade', (_, socket) => {
    socket.destroy();
    request.emit('error', new Error('The server tried to switch protocols.'));
  });
  const [response] = (await once(request.end(body), 'response')) as [IncomingMessage];
  const headers = Object.entries(response.headers).map(([name, value]) => [name, String(value)] as const);
  if (maxBytes === 0) response.destroy();
  return {
    status: response.statusCode ?? 0,
    headers: Object.fromEntries(headers),
    body: maxBytes === 0 ? new Uint8Array() : await readAtMost(response, maxBytes),
  };
}
