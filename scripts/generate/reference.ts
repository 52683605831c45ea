import { z } from 'zod';
import { PRODUCT_SETTINGS } from '../../crds/adapter-config.ts';
import { API_VERSION } from '../../crds/fields.ts';
import type { Kind } from './kinds.ts';
import { toOutline, toStructural } from './structural-schema.ts';
import type { Structural } from './structural-schema.ts';

const code = (value: unknown): string => `\`${typeof value === 'string' ? value : JSON.stringify(value)}\``;
const cell = (text: string): string => text.replaceAll('|', '\\|').replaceAll('<', '&lt;');
const anchor = (path: string): string => `#${path.toLowerCase().replace(/[^a-z0-9]/g, '')}`;

/** A reference to a Secret is described once, not under each field that is one. */
const isSecretRef = (node: Structural): boolean => Object.keys(node.properties ?? {}).join() === 'name,key';
const hasSection = (node: Structural): boolean => node.properties !== undefined && !isSecretRef(node);

function rangeOf({ minimum, maximum, exclusiveMinimum }: Structural): string {
  const [low, high] = [minimum, maximum].map((bound) => bound?.toLocaleString('en-US'));
  if (low && high && (maximum ?? 0) < 1e9) return `, ${exclusiveMinimum ? 'over ' : ''}${low} to ${high}`;
  return low ? `, ${exclusiveMinimum ? 'over' : 'from'} ${low}` : '';
}

function typeOf(node: Structural, path: string): string {
  if (node.items)
    return `list${node.maxItems ? ` (up to ${node.maxItems})` : ''} of ${typeOf(node.items, `${path}[]`)}`;
  if (node.enum) return node.enum.map(code).join(', ');
  if (isSecretRef(node)) return 'Secret key';
  if (hasSection(node)) return `[object](${anchor(path)})`;
  if (node.additionalProperties) return `map of ${typeOf(node.additionalProperties, path)}`;
  if (node['x-kubernetes-int-or-string']) return 'string or integer';
  return `${node.type ?? 'any'}${rangeOf(node)}`;
}

function rowOf(parent: Structural, name: string, field: Structural, path: string): string {
  const shown = field.default !== undefined && !['{}', '[]'].includes(JSON.stringify(field.default));
  const fallback = parent.required?.includes(name) ? 'required' : shown ? code(field.default) : '';
  const key = field['x-kubernetes-list-map-keys']?.[0];
  const meaning = `${field.description ?? ''}${key ? ` Each ${code(key)} appears once.` : ''}`;
  return `| ${[code(name), typeOf(field, path), fallback, meaning].map(cell).join(' | ')} |`;
}

const rulesOf = (node: Structural): string[] =>
  (node['x-kubernetes-validations'] ?? []).map(({ message }) => `Rule: ${message}.`);

function sections(node: Structural, path: string, level: string): string[] {
  if (node.items) return sections(node.items, `${path}[]`, level);
  if (!hasSection(node)) return [];
  const fields = Object.entries(node.properties ?? {});
  const rows = fields.map(([name, field]) => rowOf(node, name, field, `${path}.${name}`));
  return [
    `${level} ${code(path)}`,
    ['| Field | Type | Default | Meaning |', '|---|---|---|---|', ...rows].join('\n'),
    ...rulesOf(node),
    ...fields.flatMap(([name, field]) => sections(field, `${path}.${name}`, '###')),
  ];
}

function productSettings(): string[] {
  const { properties = {} } = toOutline(z.object(PRODUCT_SETTINGS));
  return [
    '## Product settings',
    "What a Tenant's product or inventory profile may hold under `adServer`, by adapter. A custom adapter brings its own schema.",
    ...Object.entries(properties).flatMap(([adapter, node]) => sections(node, `adServer(${adapter})`, '###')),
  ];
}

export function renderReference({ kind, shortNames, description, schema }: Kind): string {
  const root = toStructural(schema);
  const blocks = [
    `# ${kind}`,
    '<!-- Generated from the schemas in crds/ by "npm run generate". Do not edit. -->',
    description,
    `${code(`apiVersion: ${API_VERSION}`)}, namespaced; in kubectl also ${shortNames.map(code).join(' or ')}. See [tenant.yaml](../../examples/tenant.yaml) and [production.yaml](../../examples/production.yaml) for examples, and check your own files with [\`avails validate\`](../cli.md#avails-validate). A "Secret key" is \`{ name, key }\`, of a Secret in the same namespace.`,
    ...rulesOf(root),
    ...sections(root.properties?.spec ?? {}, 'spec', '##'),
    ...(kind === 'AdapterConfig' ? productSettings() : []),
    ...sections(root.properties?.status ?? {}, 'status', '##'),
  ];
  return `${blocks.join('\n\n')}\n`;
}
