import { hasCode } from '../kube/api-error.ts';

/** The conditions that each cover one part of a tenant. */
export type Part = 'AdapterReady' | 'DatabaseReady' | 'Migrated';

const IN_PROGRESS = ['Migrating', 'RollingOut', 'Scaling', 'Replacing'] as const;
export const isInProgress = (reason: string): boolean => IN_PROGRESS.some((known) => known === reason);

export interface Result {
  outcome: 'success' | 'waiting' | 'stalled';
  againInMs?: number;
}

/** How a reconcile ended, which becomes the conditions Ready, Reconciling and Stalled. */
export interface Verdict {
  outcome: Result['outcome'] | 'error';
  reason: string;
  message: string;
}

/** Thrown by a step that cannot go on until something changes. A watch brings the reconcile back. */
export class Stop extends Error implements Verdict {
  readonly outcome: 'waiting' | 'stalled';
  readonly reason: string;

  constructor(outcome: Stop['outcome'], reason: string, message: string) {
    super(message);
    this.outcome = outcome;
    this.reason = reason;
  }
}

/** A person has to act. */
export const stalled = (reason: string, message: string): Stop => new Stop('stalled', reason, message);

/** It takes time, and no more. */
export const waiting = (reason: (typeof IN_PROGRESS)[number] | 'Unavailable', message: string): Stop =>
  new Stop('waiting', reason, message);

export function verdictOf(error: unknown): Verdict {
  if (error instanceof Stop) return error;
  if (hasCode(error, 400, 413, 422)) return stalled('Rejected', error.message);
  const { message, code } = error as Partial<NodeJS.ErrnoException>;
  return { outcome: 'error', reason: 'Error', message: message || code || String(error) };
}
