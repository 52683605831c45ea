// AdCP's request schemas come to megabytes once their references are filled in. A language model gets an outline:
// every top-level field, and as much below as fits. An outline accepts all that the full schema accepts.
import { readSchema, requestPaths, resolve } from './source.ts';
import type { Schema } from './source.ts';

const VERSION = '3.1';
const BUDGET_BYTES = 3500;
const LARGER_BUDGETS: Record<string, number> = {
  get_products: 9000,
  create_media_buy: 12_000,
  update_media_buy: 9000,
  sync_creatives: 12_000,
};
const LONGEST_ENUM = 24;
const LONGEST_DESCRIPTION = 130;

const ENVELOPE: Record<string, Schema> = {
  adcp_version: { type: 'string', description: '"3.1" (default) or "3.0".' },
  adcp_major_version: { type: 'integer' },
  idempotency_key: { type: 'string', description: 'A new UUID; the same one on a retry.' },
  context: { type: 'object', description: 'Echoed back.' },
  ext: { type: 'object' },
};

const BRAND: Schema = { type: 'object', properties: { domain: { type: 'string' } }, required: ['domain'] };

/** Fields of nearly every tool, in their shortest useful form. */
const COMMON: Record<string, Schema> = {
  brand: BRAND,
  account: {
    type: 'object',
    description: "Either account_id alone, or brand with operator (the buyer's domain).",
    properties: {
      account_id: { type: 'string' },
      brand: BRAND,
      operator: { type: 'string' },
      sandbox: { type: 'boolean' },
    },
  },
};

/** Fields that a call cannot be written without, so they are never cut short. */
const ALWAYS_DEEP = new Set(['packages', 'creatives', 'assets', 'format_id', 'assignments', 'pagination']);

function flatten(node: Schema): Schema {
  const { $ref, allOf = [], ...own } = node;
  const parts = [...($ref ? [resolve(VERSION, $ref)] : []), ...allOf].map(flatten);
  return [...parts, own].reduce((all, part) => ({
    ...all,
    ...part,
    properties: (all.properties ?? part.properties) && { ...all.properties, ...part.properties },
    required: [...new Set([...(all.required ?? []), ...(part.required ?? [])])],
  }));
}

/** One object with the fields of all of a union's forms. A field that differs between them keeps only what they share. */
function unite(own: Schema, forms: Schema[]): Schema {
  const properties: Record<string, Schema> = {};
  for (const name of new Set(forms.flatMap((form) => Object.keys(form.properties ?? {})))) {
    const fields = forms.flatMap((form) => (form.properties?.[name] ? [flatten(form.properties[name])] : []));
    const { type, description } = fields[0]!;
    if (fields.length === 1) properties[name] = fields[0]!;
    else if (fields.every((field) => 'const' in field))
      properties[name] = { type, enum: [...new Set(fields.map((field) => field.const))] };
    else
      properties[name] = {
        type: fields.every((field) => field.type === type) ? type : undefined,
        description,
      };
  }
  const shared =
    forms[0]?.required?.filter((name) => forms.every((form) => form.required?.includes(name))) ?? [];
  return {
    ...own,
    type: 'object',
    properties: { ...properties, ...own.properties },
    required: [...new Set([...(own.required ?? []), ...shared])],
  };
}

function firstSentence(text = ''): string | undefined {
  const [sentence = ''] = text.replaceAll(/\s+/g, ' ').split(/(?<!e\.g|i\.e)\. | — /);
  if (sentence.length <= LONGEST_DESCRIPTION) return sentence || undefined;
  return `${sentence.slice(0, sentence.lastIndexOf(' ', LONGEST_DESCRIPTION))}…`;
}

/** Each step down spends `depth`: one for a required field, and three for an optional one. */
function outline(source: Schema, depth: number): Schema {
  let node = flatten(source);
  const forms = (node.oneOf ?? node.anyOf ?? []).map(flatten);
  if (node.type === 'object' || (forms.length > 0 && forms.every(({ type }) => type === 'object')))
    node = unite(node, forms);
  else if (!node.type && forms.length > 0)
    return {
      anyOf: forms.map((form, index) => outline(form, index > 0 && form.type === 'array' ? 0 : depth)),
    };
  const values = 'const' in node ? [node.const] : node.enum;
  const brief = {
    type: node.type,
    format: node.format,
    enum: values && values.length <= LONGEST_ENUM ? values : undefined,
  };
  if (node.type === 'array') return { ...brief, items: outline(node.items ?? {}, depth) };
  if (node.type !== 'object' || depth <= 0) return brief;
  const fields = Object.entries(node.properties ?? {}).map(([name, field]): [string, Schema] => {
    if (COMMON[name]) return [name, COMMON[name]];
    const left = depth - (ALWAYS_DEEP.has(name) ? 0 : node.required?.includes(name) ? 1 : 3);
    const description = left >= 0 ? firstSentence(flatten(field).description) : undefined;
    return [name, { ...outline(field, left), description }];
  });
  const [entry] = Object.values(node.patternProperties ?? {});
  return {
    ...brief,
    properties: fields.length > 0 ? Object.fromEntries(fields) : undefined,
    additionalProperties: entry && fields.length === 0 ? outline(entry, 1) : undefined,
    required: node.required?.length ? node.required : undefined,
  };
}

function outlineRequest(tool: string, path: string): Schema {
  const request = flatten(readSchema(VERSION, path));
  const own = Object.entries(request.properties ?? {}).filter(([name]) => !(name in ENVELOPE));
  const candidates = [7, 6, 5, 4, 3, 2].map((depth) =>
    outline({ ...request, properties: Object.fromEntries(own) }, depth),
  );
  const budget = LARGER_BUDGETS[tool] ?? BUDGET_BYTES;
  return candidates.find((candidate) => JSON.stringify(candidate).length <= budget) ?? candidates.at(-1)!;
}

export function outlines(): { envelope: Record<string, Schema>; tools: Record<string, Schema> } {
  const tools = Object.entries(requestPaths(VERSION)).map(
    ([tool, path]) => [tool, outlineRequest(tool, path)] as const,
  );
  return { envelope: ENVELOPE, tools: Object.fromEntries(tools) };
}
