import type { Client, Pool, PoolClient } from 'pg';
import { RELEASE } from '../crds/release.ts';
import { SQL_DIRECTORY, sqlFilesIn } from './files.ts';

export interface AppliedMigration {
  version: string;
  name: string;
  oldestRelease: string | null;
  appliedAt: Date;
}

export async function appliedMigrations(database: Client | PoolClient): Promise<AppliedMigration[]> {
  // Asked first, because a failed statement would end the caller's transaction.
  const { rows: tables } = await database.query(
    `SELECT 1 WHERE to_regclass('schema_migrations') IS NOT NULL`,
  );
  if (tables.length === 0) return [];
  const { rows } = await database.query(
    `SELECT version, name, oldest_release AS "oldestRelease", applied_at AS "appliedAt"
     FROM schema_migrations ORDER BY version`,
  );
  return rows as AppliedMigration[];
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
  const client = await pool.connect();
  const applied = await appliedMigrations(client).catch((error: Error) => {
    // After a timeout the connection may be dead, so it does not go back into the pool.
    client.release(error);
    throw error;
  });
  client.release();
  shippedVersions ??= sqlFilesIn(SQL_DIRECTORY).map((file) => file.slice(0, 4));
  const missing = shippedVersions.filter((shipped) => !applied.some(({ version }) => version === shipped));
  if (missing.length === 0) return incompatibility(applied);
  return `The database lacks migration ${missing.join(', ')}. Run "avails migrate up".`;
}
