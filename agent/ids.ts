import { randomUUIDv7 } from 'node:crypto';

/** Sorts by time of creation, which keeps inserts at the end of an index and gives lists their order. */
export const newId = (prefix: string): string => `${prefix}_${randomUUIDv7().replaceAll('-', '')}`;
