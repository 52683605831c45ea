import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The build copies the files next to the bundle, so this holds from source and from dist/ alike. */
export const SQL_DIRECTORY = join(import.meta.dirname, 'sql');

export interface Migration {
  /** Four digits. */
  version: string;
  name: string;
  up: string;
  down: string;
  /** Why it refuses to go down. */
  irreversible?: string;
  /** Set when releases before this one cannot use the schema that it leaves. */
  oldestRelease?: string;
}

const FILE_NAME = /^(\d{4})_([a-z0-9_]+)\.sql$/;
const SECTIONS = /^-- Up Migration\s*$(.*)^-- Down Migration\s*$(.*)/ms;

const hasStatements = (sql: string): boolean => sql.replace(/--.*$/gm, '').trim() !== '';

function readMigration(directory: string, file: string): Migration {
  const [, version, name] = FILE_NAME.exec(file) ?? [];
  if (!version || !name) throw new Error(`${file} must be named like 0012_add_invoices.sql.`);
  const text = readFileSync(join(directory, file), 'utf8');
  const [, up, down] = SECTIONS.exec(text) ?? [];
  if (up === undefined || down === undefined)
    throw new Error(`${file} needs the line "-- Up Migration" and, after it, "-- Down Migration".`);
  const irreversible = /^-- Irreversible: *(\S.*)$/m.exec(down)?.[1];
  if (!hasStatements(up)) throw new Error(`${file} has no statement under "-- Up Migration".`);
  if (hasStatements(down) === (irreversible !== undefined))
    throw new Error(`${file} needs either statements or "-- Irreversible: WHY" under "-- Down Migration".`);
  const oldestRelease = /^-- Oldest release:(.*)$/m.exec(text)?.[1]?.trim();
  if (oldestRelease !== undefined && !/^\d+\.\d+\.\d+$/.test(oldestRelease))
    throw new Error(`${file}: "-- Oldest release:" needs a version such as 1.4.0.`);
  return { version, name, up, down, irreversible, oldestRelease };
}

export const sqlFilesIn = (directory: string): string[] =>
  readdirSync(directory)
    .filter((file) => file.endsWith('.sql'))
    .sort();

/** In order. Throws on a malformed file, and on two files with one number. */
export function readMigrations(directory: string = SQL_DIRECTORY): Migration[] {
  const migrations = sqlFilesIn(directory).map((file) => readMigration(directory, file));
  for (const [index, { version, name }] of migrations.entries()) {
    const previous = migrations[index - 1];
    if (previous?.version === version)
      throw new Error(
        `${version}_${previous.name}.sql and ${version}_${name}.sql have the same number. Renumber the newer one.`,
      );
  }
  return migrations;
}
