import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { inChildSpan } from '../../telemetry/tracing.ts';
import { ApiError, tolerate } from './api-error.ts';
import type { Status } from './api-error.ts';
import type { Connection } from './connection.ts';
import { pathOf } from './object.ts';
import type { Address, Kind, Manifest, Stored } from './object.ts';

export interface ClientOptions {
  /** Names this client in managedFields. */
  fieldManager: string;
  /** Ends every request, and refuses new ones. */
  signal?: AbortSignal;
  onResponse?(this: void, method: string, code: number): void;
}

export interface Selection {
  namespace?: string;
  labelSelector?: string;
  /** Ask for metadata alone, so that neither specs nor Secrets' data cross the wire. */
  metadataOnly?: boolean;
}

export interface Page<T> {
  metadata: { resourceVersion: string; continue?: string };
  items: T[];
}

export interface WatchEvent<T> {
  type: 'ADDED' | 'MODIFIED' | 'DELETED' | 'BOOKMARK';
  object: T;
}

interface Call {
  query?: Record<string, string | undefined>;
  body?: unknown;
  contentType?: string;
  accept?: string;
}

const DEADLINE_MS = 30_000;
const THROTTLED_ATTEMPTS = 5;
const PAGE_SIZE = 250;
const WATCH_SECONDS = 300;

const metadataAs = (kind: string): string => `application/json;as=${kind};g=meta.k8s.io;v=v1`;

async function textOf(response: IncomingMessage): Promise<string> {
  let text = '';
  for await (const chunk of response) text += chunk as string;
  return text;
}

/** Plain JSON both ways: the generated serialisers drop fields that they do not know. */
export class KubeClient {
  readonly #connection: Connection;
  readonly #options: ClientOptions;

  constructor(connection: Connection, options: ClientOptions) {
    this.#connection = connection;
    this.#options = options;
  }

  get<T = Stored>(kind: Kind, address: Address): Promise<T | undefined> {
    return this.#call<T>('GET', pathOf(kind, address), {}).catch(tolerate(404));
  }

  create<T = Stored>(kind: Kind, object: Manifest): Promise<T> {
    return this.#write('POST', pathOf(kind, { namespace: object.metadata.namespace }), kind, object);
  }

  /** Fails with 409 unless `metadata.resourceVersion` is current. */
  replace<T = Stored>(kind: Kind, object: Manifest): Promise<T> {
    return this.#write('PUT', pathOf(kind, object.metadata), kind, object);
  }

  /** Server-side apply, taking over any field that another manager holds. */
  apply<T = Stored>(kind: Kind, object: Manifest): Promise<T> {
    const call = { contentType: 'application/apply-patch+yaml', query: { force: 'true' } };
    return this.#write('PATCH', pathOf(kind, object.metadata), kind, object, call);
  }

  /** A list is a JSON Patch, and an object a merge patch. */
  patch<T = Stored>(kind: Kind, address: Address, patch: object, subresource?: 'status'): Promise<T> {
    return this.#call('PATCH', pathOf(kind, address) + (subresource ? `/${subresource}` : ''), {
      body: patch,
      contentType: `application/${Array.isArray(patch) ? 'json' : 'merge'}-patch+json`,
      query: { fieldManager: this.#options.fieldManager },
    });
  }

  /** Deletes that very object and what it owns. One that is gone, or was made again, is left. */
  async delete(kind: Kind, { uid, ...address }: Address & { uid: string }): Promise<void> {
    const body = { propagationPolicy: 'Background', preconditions: { uid } };
    await this.#call('DELETE', pathOf(kind, address), { body }).catch(tolerate(404, 409));
  }

  async *list<T = Stored>(kind: Kind, selection: Selection = {}): AsyncGenerator<Page<T>> {
    const { namespace, labelSelector, metadataOnly } = selection;
    let next: string | undefined;
    do {
      const page: Page<T> = await this.#call('GET', pathOf(kind, { namespace }), {
        query: { labelSelector, limit: String(PAGE_SIZE), continue: next },
        accept: metadataOnly ? metadataAs('PartialObjectMetadataList') : undefined,
      });
      // An empty list of metadata has null for its items.
      yield { ...page, items: page.items ?? [] };
      next = page.metadata.continue;
    } while (next);
  }

  /** Ends when the server closes the watch, and throws what it reports. */
  async *watch<T = Stored>(kind: Kind, selection: Selection, since: string): AsyncGenerator<WatchEvent<T>> {
    const { namespace, labelSelector, metadataOnly } = selection;
    const seconds = Math.round(WATCH_SECONDS * (1 + Math.random()));
    // A connection that died silently never delivers the server's own timeout.
    using deadline = this.#deadline(seconds * 1000 + DEADLINE_MS);
    const call = {
      query: {
        labelSelector,
        watch: 'true',
        allowWatchBookmarks: 'true',
        resourceVersion: since,
        timeoutSeconds: String(seconds),
      },
      accept: metadataOnly ? metadataAs('PartialObjectMetadata') : undefined,
    };
    const response = await this.#open('GET', pathOf(kind, { namespace }), call, deadline.signal);
    let partial = '';
    for await (const chunk of response) {
      const lines = (partial + (chunk as string)).split('\n');
      partial = lines.pop() ?? '';
      for (const line of lines.filter(Boolean)) {
        const event = JSON.parse(line) as WatchEvent<T> | { type: 'ERROR'; object: Status };
        if (event.type === 'ERROR') throw new ApiError(event.object.code ?? 500, event.object);
        yield event;
      }
    }
  }

  #write<T>(
    method: string,
    path: string,
    { apiVersion, kind }: Kind,
    object: Manifest,
    call: Call = {},
  ): Promise<T> {
    const query = { ...call.query, fieldManager: this.#options.fieldManager };
    return this.#call(method, path, { ...call, query, body: { apiVersion, kind, ...object } });
  }

  #call<T>(method: string, path: string, call: Call): Promise<T> {
    return inChildSpan(`kubernetes ${method}`, { 'url.path': path }, async () => {
      using deadline = this.#deadline(DEADLINE_MS);
      return JSON.parse(await textOf(await this.#open(method, path, call, deadline.signal))) as T;
    });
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
