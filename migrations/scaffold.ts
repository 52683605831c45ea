import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sqlFilesIn } from './files.ts';

const TEMPLATE = `-- Up Migration

-- The previous release keeps serving on this schema. If it cannot, add the line "-- Oldest release: X.Y.Z".
-- A statement that changes data must be safe to run twice.

-- Down Migration

-- Undo it here, or refuse with the line "-- Irreversible: WHY".
`;

/** Writes the next numbered file, and returns its path. */
export function createMigration(directory: string, title: string): string {
  const name = title
    .toLowerCase()
    .match(/[a-z0-9]+/g)
    ?.join('_');
  if (!name) throw new Error("A migration's name needs a letter or a digit.");
  const last = Math.max(0, ...sqlFilesIn(directory).map((file) => Number.parseInt(file) || 0));
  const path = join(directory, `${String(last + 1).padStart(4, '0')}_${name}.sql`);
  writeFileSync(path, TEMPLATE, { flag: 'wx' });
  return path;
}
