type Fields = Record<string, unknown>;

/** An empty list says something, as a NetworkPolicy's rules do. An empty map does not. */
const isEmpty = (value: unknown): boolean =>
  value === undefined ||
  (typeof value === 'object' && !Array.isArray(value) && Object.values(value ?? {}).every(isEmpty));

function entryFor(fields: Fields, item: unknown): Fields | undefined {
  if (typeof item !== 'object') return fields[`v:${JSON.stringify(item)}`] as Fields | undefined;
  const identifies = (name: string): boolean =>
    name.startsWith('k:') &&
    Object.entries(JSON.parse(name.slice(2)) as Fields).every(
      ([key, value]) => (item as Fields)[key] === value,
    );
  return fields[Object.keys(fields).find(identifies) ?? ''] as Fields | undefined;
}

function covers(fields: Fields | undefined, value: unknown): boolean {
  if (isEmpty(value)) return true;
  if (!fields) return false;
  // A scalar, or a list or map that is owned as a whole.
  if (Object.keys(fields).length === 0) return true;
  if (Array.isArray(value)) return value.every((item) => covers(entryFor(fields, item), item));
  return Object.entries(value as Fields).every(([name, child]) =>
    covers(fields[`f:${name}`] as Fields, child),
  );
}

/**
 * Whether a manager's `fieldsV1` still holds every field of what it applied. Whoever changes or removes a field
 * takes it away from its manager, so this finds an edit without comparing values, which the API server and
 * admission webhooks rewrite. What others only added does not count.
 */
export function ownsEveryField(fieldsV1: object, { metadata, ...body }: { metadata: object }): boolean {
  const { name: _, namespace: __, ...managed } = metadata as Fields;
  return Object.keys(fieldsV1).length > 0 && covers(fieldsV1 as Fields, { ...body, metadata: managed });
}
