import { readFileSync } from 'node:fs';
import { UsageError } from '../errors.ts';

export function requireVariable(name: string): string {
  const value = process.env[name]?.trim();
  if (!value) throw new UsageError(`Set ${name}. "avails agent --help" says what it holds.`);
  return value;
}

/** JSON.parse quotes the text around a fault, and these texts hold secrets. */
export function parseQuietly<T>(text: string, source: string): T {
  try {
    return JSON.parse(text) as T;
  } catch {
    throw new Error(`${source} is not valid JSON.`);
  }
}

export const readJson = <T>(path: string): T => parseQuietly<T>(readFileSync(path, 'utf8'), path);
