import { ApiError, tolerate } from './api-error.ts';
import type { Status } from './api-error.ts';
import type { Connection } from './connection.ts';
import { pathOf } from './object.ts';
import type { Address, Kind, Manifest, Stored } from './object.ts';
import { Requests } from './requests.ts';
import type { Call, ClientOptions } from './requests.ts';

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

const PAGE_SIZE = 250;
const WATCH_SECONDS = 300;

const metadataAs = (kind: string): string => `application/json;as=${kind};g=meta.k8s.io;v=v1`;

/** Plain JSON both ways: the generated serialisers drop fields that they do not know. */
export class KubeClient {
  readonly #requests: Requests;
  readonly #options: ClientOptions;

  constructor(connection: Connection, options: ClientOptions) {
    this.#requests = new Requests(connection, options);
    this.#options = options;
  }

  get<T = Stored>(kind: Kind, address: Address): Promise<T | undefined> {
    return this.#requests.json<T>('GET', pathOf(kind, address), {}).catch(tolerate(404));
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

  /**
   * Saves a read before a first apply. The API server checks a resourceVersion only against an object that exists, and
   * none has this one. Resolves to nothing on any refusal, for the caller to read and apply as usual.
   */
  applyIfAbsent(kind: Kind, object: Manifest): Promise<Stored | undefined> {
    return this.apply(kind, { ...object, metadata: { ...object.metadata, resourceVersion: '1' } }).catch(
      tolerate(404, 409, 422),
    );
  }

  /** A list is a JSON Patch, and an object a merge patch. */
  patch<T = Stored>(kind: Kind, address: Address, patch: object, subresource?: 'status'): Promise<T> {
    return this.#requests.json('PATCH', pathOf(kind, address) + (subresource ? `/${subresource}` : ''), {
      body: patch,
      contentType: `application/${Array.isArray(patch) ? 'json' : 'merge'}-patch+json`,
      query: { fieldManager: this.#options.fieldManager },
    });
  }

  /** Deletes that very object and what it owns. One that is gone, or was made again, is left. */
  async delete(kind: Kind, { uid, ...address }: Address & { uid: string }): Promise<void> {
    const body = { propagationPolicy: 'Background', preconditions: { uid } };
    await this.#requests.json('DELETE', pathOf(kind, address), { body }).catch(tolerate(404, 409));
  }

  async *list<T = Stored>(kind: Kind, selection: Selection = {}): AsyncGenerator<Page<T>> {
    const { namespace, labelSelector, metadataOnly } = selection;
    let next: string | undefined;
    do {
      const page: Page<T> = await this.#requests.json('GET', pathOf(kind, { namespace }), {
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
    // A connection that died silently never delivers the server's own timeout.
    for await (const line of this.#requests.lines(pathOf(kind, { namespace }), call, seconds * 1000)) {
      const event = JSON.parse(line) as WatchEvent<T> | { type: 'ERROR'; object: Status };
      if (event.type === 'ERROR') throw new ApiError(event.object.code ?? 500, event.object);
      yield event;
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
    return this.#requests.json(method, path, { ...call, query, body: { apiVersion, kind, ...object } });
  }
}
