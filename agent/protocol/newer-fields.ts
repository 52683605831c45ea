interface Schema {
  $id?: string;
  properties?: Record<string, Schema>;
  items?: Schema;
  additionalProperties?: unknown;
}

function graft(older: Schema, newer: Schema | undefined): Schema {
  if (!newer || typeof older !== 'object') return older;
  const grafted = { ...older };
  if (older.items) grafted.items = graft(older.items, newer.items);
  if (older.properties) {
    const own = Object.entries(older.properties).map(
      ([name, schema]) => [name, graft(schema, newer.properties?.[name])] as const,
    );
    const added = older.additionalProperties === false ? {} : newer.properties;
    grafted.properties = { ...added, ...Object.fromEntries(own) };
  }
  return grafted;
}

/**
 * An older release's schemas, with the fields that a newer one added. The older lets any value through under such
 * a name, and the tools read it whichever release the caller names.
 */
export function withNewerFields(older: Schema[], newer: Schema[]): Schema[] {
  const byId = new Map(newer.map((schema) => [schema.$id, schema]));
  for (const schema of older) byId.set(schema.$id, graft(schema, byId.get(schema.$id)));
  return [...byId.values()];
}
