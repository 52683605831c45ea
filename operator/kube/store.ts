import { keyOf } from './object.ts';

/** The little that is kept of an object. */
export interface Cached {
  namespace: string;
  name: string;
  resourceVersion: string;
}

/** Objects by key, and by one group each. */
export class Store<T extends Cached> {
  readonly #items = new Map<string, T>();
  readonly #groups = new Map<string, Set<T>>();
  readonly #groupOf: (item: T) => string | undefined;

  constructor(groupOf: (item: T) => string | undefined = () => undefined) {
    this.#groupOf = groupOf;
  }

  get(key: string): T | undefined {
    return this.#items.get(key);
  }

  all(): T[] {
    return [...this.#items.values()];
  }

  inGroup(group: string): T[] {
    return [...(this.#groups.get(group) ?? [])];
  }

  put(item: T): void {
    this.remove(keyOf(item));
    this.#items.set(keyOf(item), item);
    const group = this.#groupOf(item);
    if (group) this.#groups.set(group, (this.#groups.get(group) ?? new Set<T>()).add(item));
  }

  remove(key: string): void {
    const item = this.#items.get(key);
    if (!item) return;
    this.#items.delete(key);
    const group = this.#groupOf(item) ?? '';
    this.#groups.get(group)?.delete(item);
    if (this.#groups.get(group)?.size === 0) this.#groups.delete(group);
  }
}
