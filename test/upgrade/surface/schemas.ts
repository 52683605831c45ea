const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties'];
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties'];
/** Whether another of these accepts as much cannot be worked out, so they must stay or go. */
const KEPT_OR_DROPPED = ['type', 'pattern', 'format'];

const json = JSON.stringify;

function resolve(node: any, root: any): any {
  if (!node?.$ref?.startsWith('#/')) return node;
  const keys: string[] = node.$ref.split('/').slice(1);
  return resolve(
    keys.reduce((parent, key) => parent[key], root),
    root,
  );
}

function* narrowings(was: any, is: any) {
  if (json(was.default) !== json(is.default) && 'default' in was) yield 'has another default';
  for (const key of KEPT_OR_DROPPED)
    if (key in is && json(was[key]) !== json(is[key])) yield `has another ${key}`;
  for (const key of LOWER_BOUNDS) if (is[key] > (was[key] ?? -Infinity)) yield `has a higher ${key}`;
  for (const key of UPPER_BOUNDS) if (is[key] < (was[key] ?? Infinity)) yield `has a lower ${key}`;
  if (is.enum && !was.enum) yield 'takes only listed values';
  for (const value of was.enum ?? [])
    if (is.enum && !is.enum.includes(value)) yield `no longer takes ${value}`;
  for (const name of is.required ?? [])
    if (!was.required?.includes(name) && is.properties?.[name]?.default === undefined)
      yield `now requires ${name}`;
}

/** Each field of a released JSON Schema that a later one has lost, or takes less in. */
export function schemaLosses(released: any, later: any, name: string): string[] {
  function compare(wasNode: any, isNode: any, path: string): string[] {
    const [was, is] = [resolve(wasNode, released), resolve(isNode, later)];
    if (typeof was !== 'object') return [];
    if (!is) return [`${path} is gone`];
    if (is === true) return [];
    return [
      ...narrowings(was, is).map((loss) => `${path} ${loss}`),
      ...Object.entries(was.properties ?? {}).flatMap(([key, field]) =>
        compare(field, is.properties?.[key], `${path}.${key}`),
      ),
      ...compare(was.items, is.items ?? true, `${path}[]`),
      ...compare(was.additionalProperties, is.additionalProperties ?? true, `${path}.*`),
    ];
  }
  return compare(released, later, name);
}
