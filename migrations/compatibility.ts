import type { Client, Pool } from 'pg';
import { RELEASE } from '../crds/release.ts';
import { SQL_DIRECTORY, sqlFilesIn } from './files.ts';

export interface AppliedMigration {
  version: string;
  name: string;
  oldestRelease: string | null;
  appliedAt: Date;
}

const UNDEFINED_TABLE = '42P01';

async function selectApplied(database: Client | Pool): Promise<AppliedMigration[]> {
  const { rows } = await database.query<AppliedMigration>(
    `SELECT version, name, oldest_release AS "oldestRelease", applied_at AS "appliedAt"
     FROM schema_migrations ORDER BY version`,
  );
  return rows;
}

export async function appliedMigrations(database: Client): Promise<AppliedMigration[]> {
  // Asked first, because a failed statement would end the caller's transaction.
  const { rows: tables } = await database.query(
    `SELECT 1 WHERE to_regclass('schema_migrations') IS NOT NULL`,
  );
  if (tables.length === 0) return [];
  return selectApplied(database);
}

/** A pre-release counts as its release: it carries the same migrations. */
function isNewer(release: string, than: string): boolean {
  const parts = (version: string): number[] => version.split(/[.+-]/, 3).map(Number);
  const other = parts(than);
  const differences = parts(release).map((part, index) => part - (other[index] ?? 0));
  return (differences.find((difference) => difference !== 0) ?? 0) > 0;
}

/** Why this release is too old for the schema, if it is. */
export function incompatibility(applied: AppliedMigration[]): string | undefined {
  const blocker = applied.findLast(({ oldestRelease }) => oldestRelease && isNewer(oldestRelease, RELEASE));
  if (!blocker) return undefined;
  return `Since migration ${blocker.version} the database needs Avails ${blocker.oldestRelease} or newer, and this is ${RELEASE}. Run a newer release, or use one to migrate down.`;
}

let shippedVersions: string[] | undefined;

/** Why this release cannot use the database's schema, or undefined when it can. Throws if it cannot ask. */
export async function schemaProblem(pool: Pool): Promise<string | undefined> {
  const applied = await selectApplied(pool).catch((error: { code?: string }): AppliedMigration[] => {
    if (error.code === UNDEFINED_TABLE) return [];
    throw error;
  });
  shippedVersions ??= sqlFilesIn(SQL_DIRECTORY).map((file) => file.slice(0, 4));
  const missing = shippedVersions.filter((shipped) => !applied.some(({ version }) => version === shipped));
  if (missing.length === 0) return incompatibility(applied);
  return `The database lacks migration ${missing.join(', ')}. Run "avails migrate up".`;
}
