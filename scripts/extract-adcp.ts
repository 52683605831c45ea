// Copies what the agent needs of the pinned AdCP schemas into generated/, so that @adcp/sdk never ships.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const ROOT = join(import.meta.dirname, '..');
const SCHEMAS = join(ROOT, 'node_modules/@adcp/sdk/dist/lib/schemas-data');
const PROTOCOLS = new Set(['media-buy', 'creative', 'account', 'protocol', 'compliance']);
const PROSE = new Set(['description', 'title', 'examples', '$comment', 'enumDescriptions', 'enumMetadata']);

interface Manifest {
  tools: Record<string, { protocol: string; request_schema: string }>;
  error_codes: Record<string, { recovery: string }>;
}

const read = (version: string, path: string): unknown =>
  JSON.parse(readFileSync(join(SCHEMAS, version, path), 'utf8'));

/** A version's request schemas and all that they refer to, by path, without prose. */
function extract(version: string): { requests: Record<string, string>; schemas: Record<string, unknown> } {
  const schemas: Record<string, unknown> = {};
  const include = (path: string): void => {
    if (path in schemas) return;
    schemas[path] = {};
    schemas[path] = { ...(strip(read(version, path), false) as object), $id: `/${path}` };
  };
  const strip = (node: unknown, holdsNames: boolean): unknown => {
    if (Array.isArray(node)) return node.map((item) => strip(item, false));
    if (typeof node !== 'object' || node === null) return node;
    const kept = Object.entries(node).filter(
      ([key]) => holdsNames || !(PROSE.has(key) || key.startsWith('x-')),
    );
    return Object.fromEntries(
      kept.map(([key, value]) => {
        if (key !== '$ref' || typeof value !== 'string' || value.startsWith('#'))
          return [key, strip(value, !holdsNames && key === 'properties')];
        const target = value.replace(/^.*?\/schemas\/[^/]+\//, '');
        include(target.replace(/#.*/, ''));
        return [key, `/${target}`];
      }),
    );
  };
  const tools = Object.entries((read(version, 'manifest.json') as Manifest).tools).filter(
    ([, tool]) => PROTOCOLS.has(tool.protocol) && existsSync(join(SCHEMAS, version, tool.request_schema)),
  );
  for (const [, tool] of tools) include(tool.request_schema);
  return { requests: Object.fromEntries(tools.map(([name, tool]) => [name, tool.request_schema])), schemas };
}

function write(name: string, value: unknown): void {
  const path = join(ROOT, 'generated', name);
  // Renamed into place, so that a test run beside this one never reads half a file.
  writeFileSync(`${path}.${process.pid}`, JSON.stringify(value));
  renameSync(`${path}.${process.pid}`, path);
}

mkdirSync(join(ROOT, 'generated'), { recursive: true });
const { error_codes: codes } = read('3.1', 'manifest.json') as Manifest;
write(
  'adcp-errors.json',
  Object.fromEntries(Object.entries(codes).map(([code, { recovery }]) => [code, recovery])),
);
write('adcp-schemas.json', { '3.1': extract('3.1'), '3.0': extract('3.0') });
