import { z } from 'zod';
import { kubernetesChecksOf } from '../../crds/rule.ts';

/** The subset of OpenAPI that a CRD takes. */
export interface Structural {
  type?: string;
  description?: string;
  default?: unknown;
  enum?: unknown[];
  pattern?: string;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: boolean;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
  required?: string[];
  properties?: Record<string, Structural>;
  additionalProperties?: Structural;
  items?: Structural;
  'x-kubernetes-validations'?: { rule: string; message: string }[];
  'x-kubernetes-list-map-keys'?: string[];
  'x-kubernetes-list-type'?: 'map';
  'x-kubernetes-int-or-string'?: true;
  'x-kubernetes-preserve-unknown-fields'?: true;
}

type Loose = Omit<Structural, 'properties' | 'items' | 'additionalProperties'> & {
  properties?: Record<string, Loose>;
  items?: Loose;
  additionalProperties?: Loose | boolean;
  anyOf?: Loose[];
  [keyword: string]: unknown;
};

function addKubernetesChecks(schema: z.core.$ZodType, node: Structural): void {
  const checks = kubernetesChecksOf(schema);
  const rules = checks.flatMap(({ cel, message }) => (cel ? [{ rule: cel, message }] : []));
  if (rules.length > 0) node['x-kubernetes-validations'] = rules;
  const keys = checks.find(({ listKeys }) => listKeys)?.listKeys;
  if (keys) Object.assign(node, { 'x-kubernetes-list-type': 'map', 'x-kubernetes-list-map-keys': keys });
}

function inexpressible({ oneOf, allOf, $ref, anyOf, pattern = '' }: Loose): string | undefined {
  if (oneOf || allOf || $ref) return 'a CRD cannot express a union or a recursive schema';
  if (
    anyOf &&
    anyOf
      .map(({ type = '' }) => type)
      .sort()
      .join() !== 'integer,string'
  )
    return 'the only union that a CRD can express is of a string and an integer';
  if (/\(\?[=!<]|\\[1-9]/.test(pattern))
    return "the API server's regular expressions have no lookaround or backreference";
  return undefined;
}

function restrict(loose: Loose, path: string, forCrd: boolean): Structural {
  const { properties, items, additionalProperties, anyOf, propertyNames: _, format: __, ...rest } = loose;
  const node: Structural = { description: rest.description, ...rest };
  const problem = inexpressible(loose);
  if (problem && forCrd) throw new Error(`${path}: ${problem}.`);
  if (problem) return { description: node.description, type: node.type ?? 'object' };
  if (anyOf) return { ...node, 'x-kubernetes-int-or-string': true };
  if (node.minimum === Number.MIN_SAFE_INTEGER) delete node.minimum;
  if (node.maximum === Number.MAX_SAFE_INTEGER) delete node.maximum;
  if (items) node.items = restrict(items, `${path}[]`, forCrd);
  const fields = Object.entries(properties ?? {}).map(
    ([name, field]) => [name, restrict(field, `${path}.${name}`, forCrd)] as const,
  );
  if (fields.length > 0) node.properties = Object.fromEntries(fields);
  const values = typeof additionalProperties === 'object' ? additionalProperties : undefined;
  if (values?.type || values?.anyOf) node.additionalProperties = restrict(values, `${path}.*`, forCrd);
  else if (values || !node.type) node['x-kubernetes-preserve-unknown-fields'] = true;
  return node;
}

function toOpenApi(schema: z.ZodType): Loose {
  return z.toJSONSchema(schema, {
    target: 'openapi-3.0',
    io: 'input',
    override: ({ zodSchema, jsonSchema }) => addKubernetesChecks(zodSchema, jsonSchema as Structural),
  }) as Loose;
}

/** For documenting a schema that no CRD holds. What a CRD could not express keeps only its description. */
export const toOutline = (schema: z.ZodType): Structural => restrict(toOpenApi(schema), '', false);

export function toStructural(resource: z.ZodType): Structural {
  const root = restrict(toOpenApi(resource), '', true);
  // The API server owns these three, and refuses a CRD that says more about them.
  const own = { apiVersion: { type: 'string' }, kind: { type: 'string' }, metadata: { type: 'object' } };
  return { ...root, required: ['spec'], properties: { ...root.properties, ...own } };
}
