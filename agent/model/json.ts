import { isDeepStrictEqual } from 'node:util';

const asStored = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null));

/** Equal as JSON: neither the order of keys nor `undefined` fields count. */
export const sameJson = (a: unknown, b: unknown): boolean =>
  a === b || isDeepStrictEqual(asStored(a), asStored(b));

export type Body = Record<string, unknown>;

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function pick(source: object, fields: string[]): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(source).filter(([field, value]) => fields.includes(field) && value !== undefined),
  );
}

export const fieldName = (path: PropertyKey[]): string =>
  path
    .map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`))
    .join('')
    .replace(/^\./, '');
