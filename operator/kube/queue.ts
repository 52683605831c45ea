export interface QueueOptions {
  concurrency: number;
  /** May resolve to the milliseconds after which the key is due again. Throwing backs the key off. */
  work(this: void, key: string): Promise<number | undefined>;
  onError(this: void, key: string, error: unknown): void;
}

const FIRST_RETRY_MS = 5;
const LAST_RETRY_MS = 60_000;
/** A longer timer would overflow and fire at once. */
const LONGEST_WAIT_MS = 2 ** 31 - 1;

/** Keys wait once however often they are added, and one key is never worked on twice at a time. */
export class WorkQueue {
  readonly #options: QueueOptions;
  readonly #waiting = new Set<string>();
  readonly #running = new Map<string, Promise<void>>();
  readonly #timers = new Map<string, NodeJS.Timeout>();
  readonly #failures = new Map<string, number>();
  readonly #firstTurns = new Map<string, () => void>();
  #open = false;

  constructor(options: QueueOptions) {
    this.#options = options;
  }

  get depth(): number {
    return this.#waiting.size;
  }

  add(key: string): void {
    this.#waiting.add(key);
    this.#dispatch();
  }

  /** Resolves when each key that is waiting now has had one turn. */
  async start(): Promise<void> {
    const turns = [...this.#waiting].map(
      (key) => new Promise<void>((done) => this.#firstTurns.set(key, done)),
    );
    this.#open = true;
    this.#dispatch();
    await Promise.all(turns);
  }

  /** Lets the work in hand finish. */
  async stop(): Promise<void> {
    this.#open = false;
    await Promise.all(this.#running.values());
    for (const timer of this.#timers.values()) clearTimeout(timer);
  }

  #dispatch(): void {
    for (const key of this.#waiting) {
      if (!this.#open || this.#running.size >= this.#options.concurrency) return;
      if (this.#running.has(key)) continue;
      this.#waiting.delete(key);
      this.#running.set(
        key,
        Promise.resolve().then(() => this.#run(key)),
      );
    }
  }

  async #run(key: string): Promise<void> {
    clearTimeout(this.#timers.get(key));
    this.#timers.delete(key);
    let delay: number | undefined;
    try {
      delay = await this.#options.work(key);
      this.#failures.delete(key);
    } catch (error) {
      const failures = this.#failures.get(key) ?? 0;
      this.#failures.set(key, failures + 1);
      delay = Math.min(FIRST_RETRY_MS * 2 ** failures, LAST_RETRY_MS);
      this.#options.onError(key, error);
    }
    if (delay !== undefined)
      this.#timers.set(
        key,
        setTimeout(() => this.add(key), Math.min(delay, LONGEST_WAIT_MS)),
      );
    this.#firstTurns.get(key)?.();
    this.#firstTurns.delete(key);
    this.#running.delete(key);
    this.#dispatch();
  }
}
