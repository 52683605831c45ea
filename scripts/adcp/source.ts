import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const SCHEMAS = join(import.meta.dirname, '../../node_modules/@adcp/sdk/dist/lib/schemas-data');
const PROTOCOLS = new Set(['media-buy', 'creative', 'account', 'protocol', 'compliance']);

export interface Schema {
  $ref?: string;
  type?: string | string[];
  description?: string;
  deprecated?: boolean;
  const?: unknown;
  enum?: unknown[];
  format?: string;
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  required?: string[];
  items?: Schema;
  allOf?: Schema[];
  oneOf?: Schema[];
  anyOf?: Schema[];
  [keyword: string]: unknown;
}

interface Manifest {
  tools: Record<string, { protocol: string; request_schema: string }>;
  error_codes: Record<string, { recovery: string }>;
}

const files = new Map<string, Schema>();

export function readSchema(version: string, path: string): Schema {
  const file = join(SCHEMAS, version, path);
  if (!files.has(file)) files.set(file, JSON.parse(readFileSync(file, 'utf8')) as Schema);
  return files.get(file)!;
}

export const readManifest = (version: string): Manifest =>
  readSchema(version, 'manifest.json') as unknown as Manifest;

/** A reference as a path below its version's folder. */
export const pathOf = (ref: string): string => ref.replace(/^.*?\/schemas\/[^/]+\//, '');

/** What a reference to another file points at. A reference within a file gives an empty schema. */
export function resolve(version: string, ref: string): Schema {
  const [path, pointer = ''] = pathOf(ref).split('#');
  if (!path) return {};
  return pointer
    .split('/')
    .slice(1)
    .reduce((node, step) => node[step] as Schema, readSchema(version, path));
}

/** The request schema's path for each tool that a seller may have. */
export function requestPaths(version: string): Record<string, string> {
  const tools = Object.entries(readManifest(version).tools).filter(
    ([, tool]) => PROTOCOLS.has(tool.protocol) && existsSync(join(SCHEMAS, version, tool.request_schema)),
  );
  return Object.fromEntries(tools.map(([name, tool]) => [name, tool.request_schema]));
}
