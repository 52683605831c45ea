import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from './api-error.ts';
import type { KubeClient, Selection } from './client.ts';
import { keyOf } from './object.ts';
import type { Kind, Stored } from './object.ts';
import { Store } from './store.ts';
import type { Cached } from './store.ts';

export interface InformerOptions<T> extends Omit<Selection, 'namespace'> {
  kind: Kind;
  /** Empty: all of them. */
  namespaces: string[];
  /** The cluster may lack this API, or gain it later. */
  optional?: boolean;
  summarise(this: void, object: Stored): T;
  groupOf?(this: void, item: T): string | undefined;
  onChange(this: void, before: T | undefined, after: T | undefined): void;
  onError(this: void, error: unknown): void;
}

const FIRST_RETRY_MS = 200;
const LAST_RETRY_MS = 10_000;

const isNewer = (version: string, than: string): boolean =>
  version.length === than.length ? version > than : version.length > than.length;

/** A cache of one kind, kept current by list and watch. No error stops it. */
export class Informer<T extends Cached> extends Store<T> {
  readonly kind: Kind;
  /** False while the cluster lacks this optional API. */
  served = true;
  readonly #client: KubeClient;
  readonly #options: InformerOptions<T>;
  /** How far each namespace's watch has come. */
  readonly #positions = new Map<string | undefined, string>();

  constructor(client: KubeClient, options: InformerOptions<T>) {
    super(options.groupOf);
    this.kind = options.kind;
    this.#client = client;
    this.#options = options;
  }

  /** Resolves only after a list has succeeded: an empty cache must never pass for an empty cluster. */
  async start(signal: AbortSignal): Promise<void> {
    const { namespaces } = this.#options;
    const scopes = namespaces.length > 0 ? namespaces : [undefined];
    await Promise.all(
      scopes.map((namespace) => new Promise<void>((synced) => void this.#follow(namespace, signal, synced))),
    );
  }

  /** Whether this namespace has been listed. */
  knows(namespace: string): boolean {
    return !this.served || this.#positions.has(namespace) || this.#positions.has(undefined);
  }

  /** Takes in the answer to a write, so that the next read does not predate it. */
  observe(object: Stored): T {
    const item = this.#options.summarise(object);
    const position = this.#positions.get(item.namespace) ?? this.#positions.get(undefined) ?? '';
    // A watch that is already past this version may have seen the object deleted.
    const known = [position, this.get(keyOf(item))?.resourceVersion ?? ''];
    if (known.every((version) => isNewer(item.resourceVersion, version))) this.put(item);
    return item;
  }

  async #follow(namespace: string | undefined, signal: AbortSignal, synced: () => void): Promise<void> {
    const selection = { ...this.#options, namespace };
    let [since, pause] = ['', FIRST_RETRY_MS];
    while (!signal.aborted) {
      const began = performance.now();
      try {
        since ||= await this.#list(selection);
        synced();
        for await (const { type, object } of this.#client.watch(this.kind, selection, since)) {
          since = object.metadata.resourceVersion;
          this.#positions.set(namespace, since);
          if (type !== 'BOOKMARK') this.#receive(this.#options.summarise(object), type === 'DELETED');
        }
      } catch (error) {
        since = '';
        if (this.#options.optional && hasCode(error, 404)) {
          this.served = false;
          this.#keepOnly(new Set(), namespace);
          synced();
        } else if (!signal.aborted && !hasCode(error, 410)) this.#options.onError(error);
      }
      if (performance.now() - began > LAST_RETRY_MS) pause = FIRST_RETRY_MS;
      await sleep(pause * (0.5 + Math.random() / 2), undefined, { signal }).catch(() => {});
      pause = Math.min(pause * 2, LAST_RETRY_MS);
    }
  }

  async #list(selection: Selection): Promise<string> {
    const items: T[] = [];
    let version = '';
    for await (const page of this.#client.list(this.kind, selection)) {
      items.push(...page.items.map(this.#options.summarise));
      version = page.metadata.resourceVersion;
    }
    this.served = true;
    this.#positions.set(selection.namespace, version);
    this.#keepOnly(new Set(items.map(keyOf)), selection.namespace);
    for (const item of items) {
      const before = this.get(keyOf(item));
      if (before?.resourceVersion === item.resourceVersion) continue;
      this.put(item);
      this.#tell(before, item);
    }
    return version;
  }

  #keepOnly(keys: Set<string>, namespace: string | undefined): void {
    for (const item of this.all()) {
      if (keys.has(keyOf(item)) || (namespace && item.namespace !== namespace)) continue;
      this.remove(keyOf(item));
      this.#tell(item, undefined);
    }
  }

  #receive(item: T, deleted: boolean): void {
    const before = this.get(keyOf(item));
    // The echo of our own write.
    if (!deleted && before?.resourceVersion === item.resourceVersion) return;
    // An event that our own write has overtaken is stale, but may still be news.
    if (!before || !isNewer(before.resourceVersion, item.resourceVersion)) {
      if (deleted) this.remove(keyOf(item));
      else this.put(item);
    }
    this.#tell(deleted ? item : before, deleted ? undefined : item);
  }

  #tell(before: T | undefined, after: T | undefined): void {
    try {
      this.#options.onChange(before, after);
    } catch (error) {
      this.#options.onError(error);
    }
  }
}
