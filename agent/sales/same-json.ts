import { isDeepStrictEqual } from 'node:util';

const asStored = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null));

/** Equal as JSON: neither the order of keys nor `undefined` fields count. */
export const sameJson = (a: unknown, b: unknown): boolean =>
  a === b || isDeepStrictEqual(asStored(a), asStored(b));
