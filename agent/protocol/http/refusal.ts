import type { ServerResponse } from 'node:http';
import type { AdcpError, WireError } from '../../model/errors.ts';

/** A request turned away at the door, with an HTTP status, before any tool is chosen. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
  readonly status: number;
  readonly wire: WireError;
  readonly headers: Record<string, string>;

  constructor(status: number, error: AdcpError, headers: Record<string, string> = {}) {
    super(error.message);
    this.status = status;
    this.wire = error.wire;
    this.headers = headers;
  }
}

/** `body` is a value, or JSON text that is ready to send. */
export function sendJson(
  response: ServerResponse,
  status: number,
  body: object | string,
  headers?: Record<string, string>,
): void {
  const bytes = Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
  response
    .writeHead(status, { 'content-type': 'application/json', 'content-length': bytes.length, ...headers })
    .end(bytes);
}
