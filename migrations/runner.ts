import type pg from 'pg';
import { appliedMigrations, incompatibility } from './compatibility.ts';
import type { AppliedMigration } from './compatibility.ts';
import { readMigrations } from './files.ts';
import type { Migration } from './files.ts';
import { grantDataAccess } from './grants.ts';
import { exclusively } from './session.ts';
import { countedSteps, resolveTarget } from './targets.ts';

export interface MigrationOptions {
  target?: string;
  /** Instead of the files that this release ships. */
  directory?: string;
  /** A role to give access to the data. */
  agentRole?: string;
}

export interface MigrationResult {
  /** What was applied, reverted or stamped, in that order. */
  steps: Migration[];
  /** The last migration now applied, or `base`. */
  schemaVersion: string;
}

const CREATE_RECORDS = `CREATE TABLE IF NOT EXISTS schema_migrations (
  version text PRIMARY KEY,
  name text NOT NULL,
  oldest_release text,
  applied_at timestamptz NOT NULL DEFAULT now()
)`;

export async function runSql(client: pg.Client, migration: Migration, way: 'up' | 'down'): Promise<void> {
  await client.query(migration[way]).catch((cause: Error) => {
    const file = `${migration.version}_${migration.name}`;
    throw new Error(`Migration ${file} failed going ${way}, and nothing was changed: ${cause.message}`, {
      cause,
    });
  });
}

async function record(client: pg.Client, { version, name, oldestRelease }: Migration): Promise<void> {
  await client.query('INSERT INTO schema_migrations (version, name, oldest_release) VALUES ($1, $2, $3)', [
    version,
    name,
    oldestRelease,
  ]);
}

const notIn = (applied: AppliedMigration[], migrations: Migration[]): Migration[] =>
  migrations.filter((migration) => !applied.some(({ version }) => version === migration.version));

/** A whole run is one transaction, so a failure leaves the schema that the running release knows. */
function change(
  url: string,
  agentRole: string | undefined,
  work: (client: pg.Client, applied: AppliedMigration[]) => Promise<Migration[]>,
): Promise<MigrationResult> {
  return exclusively(url, async (client) => {
    const before = await appliedMigrations(client);
    if (before.length === 0) await client.query(CREATE_RECORDS);
    const steps = await work(client, before);
    if (agentRole) await grantDataAccess(client, agentRole);
    return { steps, schemaVersion: (await appliedMigrations(client)).at(-1)?.version ?? 'base' };
  });
}

export async function migrateUp(url: string, options: MigrationOptions = {}): Promise<MigrationResult> {
  const { target = 'head', directory, agentRole } = options;
  const migrations = readMigrations(directory);
  return change(url, agentRole, async (client, applied) => {
    const tooOld = incompatibility(applied);
    if (tooOld) throw new Error(tooOld);
    const pending = notIn(applied, migrations);
    let steps = countedSteps(pending, target, '+');
    if (!steps) {
      const last = resolveTarget(migrations, target);
      steps = pending.filter(({ version }) => version <= last);
    }
    for (const migration of steps) {
      await runSql(client, migration, 'up');
      await record(client, migration);
    }
    return steps;
  });
}

function reversible(migrations: Migration[], { version, name }: AppliedMigration): Migration {
  const migration = migrations.find((candidate) => candidate.version === version);
  if (!migration)
    throw new Error(`Migration ${version}_${name} is not in this release. Revert it with one that has it.`);
  if (migration.irreversible)
    throw new Error(`Migration ${version}_${name} cannot be reverted: ${migration.irreversible}`);
  return migration;
}

/** Reverts what comes after the target, which itself stays applied. */
export async function migrateDown(url: string, options: MigrationOptions = {}): Promise<MigrationResult> {
  const { target = '-1', directory, agentRole } = options;
  const migrations = readMigrations(directory);
  return change(url, agentRole, async (client, applied) => {
    let reverted = countedSteps(applied.toReversed(), target, '-');
    if (!reverted) {
      const last = resolveTarget(migrations, target);
      reverted = applied.toReversed().filter(({ version }) => version > last);
    }
    const steps = reverted.map((migration) => reversible(migrations, migration));
    for (const migration of steps) {
      await runSql(client, migration, 'down');
      await client.query('DELETE FROM schema_migrations WHERE version = $1', [migration.version]);
    }
    return steps;
  });
}

/** Records the schema as being at the target, and runs none of the migrations. */
export async function stamp(url: string, options: MigrationOptions = {}): Promise<MigrationResult> {
  const migrations = readMigrations(options.directory);
  const last = resolveTarget(migrations, options.target ?? 'head');
  return change(url, options.agentRole, async (client, applied) => {
    await client.query('DELETE FROM schema_migrations WHERE version > $1', [last]);
    const steps = notIn(applied, migrations).filter(({ version }) => version <= last);
    for (const migration of steps) await record(client, migration);
    return steps;
  });
}
