import protobuf from 'protobufjs';

/** `create` wants required fields and no output fields; `update` only the latter. */
export type Use = 'create' | 'update';

const text = (pattern: RegExp) => (value: unknown) => typeof value === 'string' && pattern.test(value);

const SCALARS: Record<string, (value: unknown) => boolean> = {
  string: (value) => typeof value === 'string',
  bool: (value) => typeof value === 'boolean',
  double: Number.isFinite,
  int32: (value) => Number.isInteger(value) && Math.abs(value as number) < 2 ** 31,
  int64: text(/^-?\d+$/),
  bytes: text(/^[A-Za-z\d+/]*=*$/),
  'google.protobuf.Timestamp': text(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/),
  'google.protobuf.Duration': text(/^\d+(\.\d+)?s$/),
};

const optionsOf = (field: protobuf.Field, name: string): any[] =>
  (field.parsedOptions ?? []).flatMap((option: any) => option[`(google.api.${name})`] ?? []);

/** `admanager.googleapis.com/AdUnit` is named `networks/1/adUnits/2`. */
function isReference(value: string, type: string): boolean {
  const collection = type
    .replace(/.*\/(.)/, (_, first: string) => first.toLowerCase())
    .replace(/y(?<!Key)$/, 'ie');
  return new RegExp(
    collection === 'network' ? '^networks/\\d+$' : `^networks/\\d+/${collection}s/\\d+$`,
  ).test(value);
}

function valueProblems(field: protobuf.Field, value: any, at: string, use: Use): string[] {
  const [scalar, type] = [SCALARS[field.type], field.resolvedType];
  if (scalar && !scalar(value)) return [`${at} is not a ${field.type}`];
  const [reference] = optionsOf(field, 'resource_reference');
  if (reference?.type && !isReference(value, reference.type))
    return [`${at} does not name a ${reference.type}`];
  if (scalar) return [];
  if (type instanceof protobuf.Enum)
    return Object.hasOwn(type.values, value) ? [] : [`${at} has no value ${value}`];
  return type
    ? messageProblems(type, value, at, use)
    : [`${at} is a ${field.type}, which this check cannot read`];
}

/** How a value breaks the JSON form of a message, its field behaviours included. */
export function messageProblems(type: protobuf.Type, json: any, at: string, use: Use): string[] {
  if (typeof json !== 'object' || json === null || Array.isArray(json)) return [`${at} is not an object`];
  const given = Object.entries<any>(json).flatMap(([name, value]) => {
    const [field, path] = [type.fields[name], `${at}.${name}`];
    if (!field) return `${path} is not a field of ${type.name}`;
    if (optionsOf(field, 'field_behavior').includes('OUTPUT_ONLY')) return `${path} is output only`;
    if (field.options?.deprecated) return `${path} is deprecated`;
    if (field.repeated !== Array.isArray(value))
      return `${path} must ${field.repeated ? '' : 'not '}be a list`;
    // An update replaces whole values below its top level.
    return [value]
      .flat()
      .flatMap((item) => valueProblems(field, item, path, name === 'targeting' ? use : 'create'));
  });
  const missing = type.fieldsArray
    .filter((field) => use === 'create' && optionsOf(field, 'field_behavior').includes('REQUIRED'))
    .filter(({ name }) => [json[name] ?? []].flat().length === 0)
    .map(({ name }) => `${at}.${name} is required`);
  const clashes = type.oneofsArray
    .filter(({ oneof }) => oneof.filter((name) => name in json).length > 1)
    .map(({ name }) => `${at} sets more than one ${name}`);
  return [...given, ...missing, ...clashes];
}

export function maskProblems(type: protobuf.Type, mask = ''): string[] {
  const resolves = (path: string) =>
    path
      .split('.')
      .reduce<any>((node, step) => node?.fields?.[step] && (node.fields[step].resolvedType ?? {}), type);
  return mask
    .split(',')
    .flatMap((path) => (resolves(path) ? [] : `the mask's ${path || 'path'} is not in ${type.name}`));
}
