import { fieldName } from '../../agent/import.ts';

const PROGRESS_EVERY_MS = 2000;

export const explainIssues = (issues: { path: PropertyKey[]; message: string }[]): string =>
  issues.map(({ path, message }) => [fieldName(path), message].filter(Boolean).join(': ')).join('; ');

/** Whether a column or setting holds anything. */
export const isSet = (value: unknown): boolean =>
  typeof value === 'object' && value !== null ? Object.keys(value).length > 0 : Boolean(value);

/** What happened to one tenant. Nothing in it is a secret. */
export class Report {
  readonly #tenant: string;
  readonly #counts = new Map<string, Map<string, number>>();
  readonly #left = new Set<string>();
  readonly #checks = new Set<string>();
  #lastProgress = 0;

  constructor(tenant: string) {
    this.#tenant = tenant;
  }

  count(what: string, outcome: string, by = 1): void {
    const outcomes = this.#counts.get(what) ?? new Map<string, number>();
    if (by > 0) this.#counts.set(what, outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + by));
  }

  /** Something that was not carried over. */
  leave(subject: string, why: string): void {
    this.#left.add(`${subject}: ${why}`);
  }

  /** Something that was carried over, and needs a person's eye. */
  check(subject: string, why: string): void {
    this.#checks.add(`${subject}: ${why}`);
  }

  progress(what: string, done: number, total: number): void {
    if (done < total && Date.now() - this.#lastProgress < PROGRESS_EVERY_MS) return;
    this.#lastProgress = Date.now();
    console.error(`${this.#tenant}: read ${done} of ${total} ${what}`);
  }

  toString(): string {
    const counts = [...this.#counts].map(
      ([what, outcomes]) =>
        `  ${what}: ${[...outcomes].map(([outcome, count]) => `${count} ${outcome}`).join(', ')}`,
    );
    const list = (title: string, items: Set<string>): string[] =>
      items.size > 0 ? [`  ${title}:`, ...[...items].map((item) => `    - ${item}`)] : [];
    return [
      `Tenant ${this.#tenant}`,
      ...counts,
      ...list('Not carried over', this.#left),
      ...list('To check', this.#checks),
    ].join('\n');
  }
}
