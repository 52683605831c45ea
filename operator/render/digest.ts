import { hash } from 'node:crypto';

/** A short, stable name for a JSON value. */
export const digest = (value: unknown, length = 10): string =>
  hash('sha256', JSON.stringify(value)).slice(0, length);
