const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const shown = (value: unknown) => JSON.stringify(value)?.slice(0, 200) ?? 'missing';

/** Each place where a released answer was changed or lost. A field that only the later one has is no difference. */
export function differences(released: unknown, later: unknown, path = ''): string[] {
  if (isRecord(released) && isRecord(later))
    return Object.entries(released).flatMap(([key, value]) =>
      differences(value, later[key], `${path}.${key}`),
    );
  if (Array.isArray(released) && Array.isArray(later)) {
    if (released.length !== later.length)
      return [`${path} had ${released.length} items, and has ${later.length}`];
    return released.flatMap((item, index) => differences(item, later[index], `${path}[${index}]`));
  }
  return released === later ? [] : [`${path} was ${shown(released)}, and is ${shown(later)}`];
}
