import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { inChildSpan } from '../../telemetry/tracing.ts';
import { ApiError } from './api-error.ts';
import type { Connection } from './connection.ts';

export interface ClientOptions {
  /** Names this client in managedFields. */
  fieldManager: string;
  /** Ends every request, and refuses new ones. */
  signal?: AbortSignal;
  /** Left out: 30 seconds. */
  deadlineMs?: number;
  onResponse?(this: void, method: string, code: number): void;
}

export interface Call {
  query?: Record<string, string | undefined>;
  body?: unknown;
  contentType?: string;
  accept?: string;
}

const DEADLINE_MS = 30_000;
const THROTTLED_ATTEMPTS = 5;

async function textOf(response: IncomingMessage): Promise<string> {
  let text = '';
  for await (const chunk of response) text += chunk as string;
  return text;
}

/** Gives each request a deadline, repeats it when throttled, and turns a refusal into an `ApiError`. */
export class Requests {
  readonly #connection: Connection;
  readonly #options: ClientOptions;

  constructor(connection: Connection, options: ClientOptions) {
    this.#connection = connection;
    this.#options = options;
  }

  json<T>(method: string, path: string, call: Call): Promise<T> {
    return inChildSpan(`kubernetes ${method}`, { 'url.path': path }, async () => {
      using deadline = this.#deadline(this.#options.deadlineMs ?? DEADLINE_MS);
      return JSON.parse(await textOf(await this.#open(method, path, call, deadline.signal))) as T;
    });
  }

  /** The lines of an answer that streams for about this long. */
  async *lines(path: string, call: Call, milliseconds: number): AsyncGenerator<string> {
    using deadline = this.#deadline(milliseconds + DEADLINE_MS);
    let partial = '';
    for await (const chunk of await this.#open('GET', path, call, deadline.signal)) {
      const lines = (partial + (chunk as string)).split('\n');
      partial = lines.pop() ?? '';
      yield* lines.filter(Boolean);
    }
  }

  /** Not AbortSignal.any, which leaves each request's signal to the slow collection of weak references. */
  #deadline(milliseconds: number): Disposable & { signal: AbortSignal } {
    const { signal: closing } = this.#options;
    closing?.throwIfAborted();
    const request = new AbortController();
    const abort = (): void => request.abort();
    const timer = setTimeout(abort, milliseconds).unref();
    closing?.addEventListener('abort', abort);
    return {
      signal: request.signal,
      [Symbol.dispose]() {
        clearTimeout(timer);
        closing?.removeEventListener('abort', abort);
      },
    };
  }

  async #open(method: string, path: string, call: Call, signal: AbortSignal): Promise<IncomingMessage> {
    const query = Object.entries(call.query ?? {}).filter((entry): entry is [string, string] => !!entry[1]);
    const request = {
      method,
      path: `${path}?${new URLSearchParams(query).toString()}`,
      body: call.body === undefined ? undefined : JSON.stringify(call.body),
      signal,
    };
    const headers = {
      accept: call.accept ?? 'application/json',
      'content-type': call.contentType ?? 'application/json',
      'content-length': String(Buffer.byteLength(request.body ?? '')),
      'user-agent': this.#options.fieldManager,
    };
    for (let attempt = 1; ; attempt++) {
      signal.throwIfAborted();
      const response = (await this.#connection.send({ ...request, headers })).setEncoding('utf8');
      const code = response.statusCode ?? 0;
      this.#options.onResponse?.(method, code);
      if (code < 300) return response;
      const error = ApiError.from(code, await textOf(response));
      if (code !== 429 || attempt === THROTTLED_ATTEMPTS) throw error;
      const seconds = Number(response.headers['retry-after'] ?? 1) || 0;
      await sleep(seconds * 1000, undefined, { signal });
    }
  }
}
