import { pathOf, readSchema, requestPaths, resolve } from './source.ts';
import type { Schema } from './source.ts';

const PROSE = new Set(['description', 'title', 'examples', '$comment', 'enumDescriptions', 'enumMetadata']);

/**
 * Rewrites a `oneOf` whose forms each fix one required field, such as `asset_type`, into a switch on that field.
 * It accepts the same values, but a mistake is reported for the form that was meant rather than for all twenty.
 */
function switchOnTag(version: string, node: Schema): Schema {
  const { oneOf, ...rest } = node;
  if (!Array.isArray(oneOf)) return node;
  const forms = oneOf.map((form) => (form.$ref ? resolve(version, form.$ref) : form));
  const valuesOf = (field: string): unknown[] =>
    forms.map((form) => (form.required?.includes(field) ? form.properties?.[field]?.const : undefined));
  const tag = forms[0]?.required?.find(
    (field) => !valuesOf(field).includes(undefined) && new Set(valuesOf(field)).size === forms.length,
  );
  if (!tag || !(node.type === 'object' || forms.every(({ type }) => type === 'object'))) return node;
  const values = valuesOf(tag);
  const cases = oneOf.map((form, index) => ({
    if: { properties: { [tag]: { not: { const: values[index] } } } },
    else: form,
  }));
  const tagged = { type: 'object', required: [tag], properties: { [tag]: { enum: values } } };
  return { ...rest, allOf: [tagged, ...cases, ...(node.allOf ?? [])] };
}

/** A version's request schemas and all that they refer to, by path, without prose. */
export function validatorsOf(version: string): {
  requests: Record<string, string>;
  schemas: Record<string, unknown>;
} {
  const schemas: Record<string, unknown> = {};
  const include = (path: string): void => {
    if (path in schemas) return;
    schemas[path] = {};
    schemas[path] = { ...(strip(readSchema(version, path), false) as object), $id: `/${path}` };
  };
  const strip = (node: unknown, holdsNames: boolean): unknown => {
    if (Array.isArray(node)) return node.map((item) => strip(item, false));
    if (typeof node !== 'object' || node === null) return node;
    const kept = Object.entries(holdsNames ? node : switchOnTag(version, node as Schema)).filter(
      ([key]) => holdsNames || !(PROSE.has(key) || key.startsWith('x-')),
    );
    return Object.fromEntries(
      kept.map(([key, value]) => {
        if (key !== '$ref' || typeof value !== 'string' || value.startsWith('#'))
          return [key, strip(value, !holdsNames && key === 'properties')];
        include(pathOf(value).replace(/#.*/, ''));
        return [key, `/${pathOf(value)}`];
      }),
    );
  };
  const requests = requestPaths(version);
  for (const path of Object.values(requests)) include(path);
  return { requests, schemas };
}
