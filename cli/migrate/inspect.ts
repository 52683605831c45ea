import { appliedMigrations } from '../../migrations/compatibility.ts';
import { findDrift } from '../../migrations/drift.ts';
import { readMigrations } from '../../migrations/files.ts';
import { withClient } from '../../migrations/session.ts';
import { requireDatabaseUrl } from '../options.ts';
import type { MigrateFlags } from './change.ts';

export async function current(flags: MigrateFlags): Promise<void> {
  const applied = await withClient(requireDatabaseUrl(flags), appliedMigrations);
  console.log(applied.at(-1)?.version ?? 'base');
}

export async function history({ databaseUrl, dir }: MigrateFlags): Promise<void> {
  const files = readMigrations(dir);
  const applied = databaseUrl ? await withClient(databaseUrl, appliedMigrations) : [];
  const all = new Map([...files, ...applied].map((migration) => [migration.version, migration]));
  const width = Math.max(...all.values().map(({ name }) => name.length));
  for (const migration of [...all.values()].sort((a, b) => a.version.localeCompare(b.version))) {
    const file = files.find(({ version }) => version === migration.version);
    const notes = [
      'appliedAt' in migration ? `applied ${migration.appliedAt.toISOString()}` : databaseUrl && 'pending',
      !file && 'not in this release',
      file?.irreversible && 'irreversible',
      migration.oldestRelease && `needs ${migration.oldestRelease} or newer`,
    ];
    console.log(
      `${migration.version}  ${migration.name.padEnd(width)}  ${notes.filter(Boolean).join(', ')}`.trimEnd(),
    );
  }
}

export async function check({ databaseUrl, dir }: MigrateFlags): Promise<void> {
  const migrations = readMigrations(dir);
  console.log(`The ${migrations.length} migration files are in order.`);
  if (!databaseUrl) return console.log('No database was named, so no live schema was compared.');
  const differences = await findDrift(databaseUrl, migrations);
  if (differences.length > 0)
    throw new Error(['The live schema differs from what the files build:', ...differences].join('\n  '));
  const pending = migrations.length - (await withClient(databaseUrl, appliedMigrations)).length;
  console.log(`The live schema matches those applied${pending > 0 ? `; ${pending} are pending` : ''}.`);
}
