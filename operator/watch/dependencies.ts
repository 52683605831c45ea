/** Names a thing that can change, which for a Tenant or an AdapterConfig is also its place in the queue. */
export const subject = (kind: string, key: string): string => `${kind} ${key}`;

export interface DependencyOptions {
  wake(this: void, item: string): void;
  onUnused(this: void, subject: string): void;
}

/** What each reconcile read, so that a change to it brings that reconcile back. */
export class Dependencies {
  readonly wake: (item: string) => void;
  readonly #onUnused: (subject: string) => void;
  readonly #readers = new Map<string, Set<string>>();
  readonly #read = new Map<string, Set<string>>();

  constructor({ wake, onUnused }: DependencyOptions) {
    this.wake = wake;
    this.#onUnused = onUnused;
  }

  changed(changed: string): void {
    for (const item of this.#readers.get(changed) ?? []) this.wake(item);
  }

  /** `work` calls `dependOn` before each read. What the last turn read and this one did not is forgotten. */
  async track<T>(item: string, work: (dependOn: (subject: string) => void) => Promise<T>): Promise<T> {
    const read = new Set<string>();
    try {
      return await work((used) => {
        read.add(used);
        this.#readers.set(used, (this.#readers.get(used) ?? new Set<string>()).add(item));
      });
    } finally {
      for (const unread of this.#read.get(item)?.difference(read) ?? []) this.#drop(item, unread);
      if (read.size > 0) this.#read.set(item, read);
      else this.#read.delete(item);
    }
  }

  #drop(item: string, unread: string): void {
    const readers = this.#readers.get(unread);
    readers?.delete(item);
    if (readers?.size) return;
    this.#readers.delete(unread);
    this.#onUnused(unread);
  }
}
