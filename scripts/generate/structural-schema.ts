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

function restrict(loose: Loose, path: string): Structural {
  const { properties, items, additionalProperties, anyOf, propertyNames: _, format: __, ...rest } = loose;
  const node: Structural = { description: rest.description, ...rest };
  if (rest.oneOf || rest.allOf || rest.$ref) throw new Error(`${path}: a CRD cannot express this schema.`);
  if (/\(\?[=!<]|\\[1-9]/.test(node.pattern ?? ''))
    throw new Error(`${path}: the API server's regular expressions have no lookaround or backreference.`);
  if (node.minimum === Number.MIN_SAFE_INTEGER) delete node.minimum;
  if (node.maximum === Number.MAX_SAFE_INTEGER) delete node.maximum;
  if (anyOf) {
    if (
      anyOf
        .map(({ type = '' }) => type)
        .sort()
        .join() !== 'integer,string'
    )
      throw new Error(`${path}: the only union that a CRD can express is of a string and an integer.`);
    return { ...node, 'x-kubernetes-int-or-string': true };
  }
  if (items) node.items = restrict(items, `${path}[]`);
  const fields = Object.entries(properties ?? {});
  if (fields.length > 0)
    node.properties = Object.fromEntries(
      fields.map(([name, field]) => [name, restrict(field, `${path}.${name}`)]),
    );
  const values = typeof additionalProperties === 'object' ? additionalProperties : undefined;
  if (values?.type || values?.anyOf) node.additionalProperties = restrict(values, `${path}.*`);
  else if (values || !node.type) node['x-kubernetes-preserve-unknown-fields'] = true;
  return node;
}

export function toStructural(resource: z.ZodType): Structural {
  const schema = z.toJSONSchema(resource, {
    target: 'openapi-3.0',
    io: 'input',
    override: ({ zodSchema, jsonSchema }) => addKubernetesChecks(zodSchema, jsonSchema as Structural),
  });
  const root = restrict(schema as Loose, '');
  // The API server owns these three, and refuses a CRD that says more about them.
  const own = { apiVersion: { type: 'string' }, kind: { type: 'string' }, metadata: { type: 'object' } };
  return { ...root, required: ['spec'], properties: { ...root.properties, ...own } };
}
