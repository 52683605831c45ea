import type { StampedEntry } from '../model/audit.ts';

const MOST_FOLDS = 1000;
const ANYONE = { id: 'system', name: 'Several principals' };

/** Entries on their way to PostgreSQL. When it is full, like entries become one with a count, so memory is bounded. */
export class NoteBuffer {
  private readonly capacity: number;
  private readonly entries: StampedEntry[] = [];
  private readonly folds = new Map<string, StampedEntry & { details: { folded: number; until: string } }>();

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  add(entry: StampedEntry): void {
    if (this.entries.length < this.capacity) return void this.entries.push(entry);
    const key = JSON.stringify([entry.operation, entry.principal.id, entry.error]);
    if (this.folds.has(key) || this.folds.size < MOST_FOLDS) this.fold(key, entry);
    else
      this.fold('', {
        ...entry,
        operation: 'audit.folded',
        principal: ANYONE,
        error: undefined,
        success: true,
      });
  }

  /** Hands the entries over in batches. A batch that `write` rejects is kept. */
  async drain(size: number, write: (batch: StampedEntry[]) => Promise<unknown>): Promise<void> {
    // Only what is here now: under steady calls, going on until empty would write a few rows at a time.
    for (let left = this.entries.length; left > 0;) {
      const batch = this.entries.slice(0, size);
      await write(batch);
      this.entries.splice(0, batch.length);
      left += this.unfold() - batch.length;
    }
  }

  private fold(key: string, entry: StampedEntry): void {
    const { details, ...first } = this.folds.get(key) ?? { ...entry, details: { folded: 0 } };
    const counted = { folded: details.folded + 1, until: entry.time };
    this.folds.set(key, { ...first, traceId: undefined, details: counted });
  }

  private unfold(): number {
    const { size } = this.folds;
    this.entries.push(...this.folds.values());
    this.folds.clear();
    return size;
  }
}
