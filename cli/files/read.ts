import { readdir, readFile, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { codeOf } from '../errors.ts';
import { decode, UnreadableFile } from './decode.ts';
import { parseObjects } from './documents.ts';
import type { SourceObject } from './documents.ts';
import type { Finding } from './finding.ts';

/** As with `kubectl apply -f`, a folder stands for the YAML and JSON files directly in it. */
async function filesAt(path: string): Promise<string[]> {
  if (path === '-') return [path];
  const found = await stat(path).catch((error: unknown) => {
    throw codeOf(error) === 'ENOENT' ? new Error(`${path}: there is no such file or folder`) : error;
  });
  if (!found.isDirectory()) return [path];
  const names = (await readdir(path)).filter((name) => /^[^.].*\.(ya?ml|json)$/i.test(name));
  return names.sort().map((name) => join(path, name));
}

export async function readObjects(
  paths: string[],
): Promise<{ objects: SourceObject[]; findings: Finding[] }> {
  const files = (await Promise.all(paths.map(filesAt))).flat();
  const results = [...new Map(files.map((file) => [resolve(file), file])).values()].map(async (path) => {
    const file = path === '-' ? 'stdin' : path;
    try {
      return parseObjects(file, decode(await (path === '-' ? buffer(process.stdin) : readFile(path))));
    } catch (error) {
      if (!(error instanceof UnreadableFile)) throw error;
      return { objects: [], findings: [{ file, line: error.line, column: 1, message: error.message }] };
    }
  });
  const parsed = await Promise.all(results);
  return {
    objects: parsed.flatMap(({ objects }) => objects),
    findings: parsed.flatMap(({ findings }) => findings),
  };
}
