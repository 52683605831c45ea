import pg from 'pg';
import { afterAll, expect, test } from 'vitest';
import { RELEASE } from '../../crds/release.ts';
import { schemaProblem } from '../../migrations/compatibility.ts';
import { findDrift } from '../../migrations/drift.ts';
import { readMigrations } from '../../migrations/files.ts';
import { migrateDown, migrateUp, stamp } from '../../migrations/runner.ts';
import { avails, scratchFolder } from '../support/cli.ts';
import { createDatabase } from '../support/database.ts';

const sql = (up: string, down: string) => `-- Up Migration\n${up}\n-- Down Migration\n${down}\n`;

function sampleMigrations(more: Record<string, string> = {}) {
  const folder = scratchFolder();
  const files = {
    '0001_pets.sql': sql(
      'CREATE TABLE pets (name text PRIMARY KEY); SELECT pg_sleep(0.05);',
      'DROP TABLE pets;',
    ),
    '0002_ages.sql': sql('ALTER TABLE pets ADD age int NOT NULL DEFAULT 0;', 'ALTER TABLE pets DROP age;'),
    '0004_by_age.sql': sql('CREATE INDEX by_age ON pets (age);', 'DROP INDEX by_age;'),
    ...more,
  };
  for (const [name, text] of Object.entries(files)) folder.write(name, text);
  return folder;
}

const samples = sampleMigrations();
const directory = samples.path;
afterAll(() => samples[Symbol.dispose]());

test('[migrate.targets] up and down take a name, a number, a count or nothing', async () => {
  await using database = await createDatabase({ empty: true });
  const go = async (move: typeof migrateUp, target?: string) =>
    (await move(database.url, { directory, target })).schemaVersion;
  expect(await go(migrateUp, '+1')).toBe('0001');
  expect(await go(migrateUp, '2')).toBe('0002');
  expect(await go(migrateUp)).toBe('0004');
  expect(await go(migrateDown)).toBe('0002');
  expect(await go(migrateUp, '0004_by_age')).toBe('0004');
  expect(await go(migrateDown, '0001')).toBe('0001');
  await expect(go(migrateUp, '3')).rejects.toThrow('There is no migration "3"');
  await expect(go(migrateUp, '-1')).rejects.toThrow('There is no migration "-1"');
  await expect(go(migrateDown, '-2')).rejects.toThrow('there are only 1');
  expect(await go(migrateDown, 'base')).toBe('base');
});

test('[migrate.runners-wait] runners that start together apply each migration once', async () => {
  await using database = await createDatabase({ empty: true });
  const results = await Promise.all([1, 2, 3, 4].map(() => migrateUp(database.url, { directory })));
  expect(results.map(({ steps }) => steps.length).sort((a, b) => a - b)).toEqual([0, 0, 0, 3]);
  expect(results.map(({ schemaVersion }) => schemaVersion)).toEqual(['0004', '0004', '0004', '0004']);
});

test('[migrate.all-or-nothing] a failure undoes the whole run', async () => {
  await using database = await createDatabase({ empty: true });
  using broken = sampleMigrations({ '0005_bad.sql': sql('SELECT 1 / 0;', 'SELECT 1;') });
  await migrateUp(database.url, { directory, target: '+1' });
  await expect(migrateUp(database.url, { directory: broken.path })).rejects.toThrow(
    /0005_bad.*division by zero/,
  );
  expect(await database.query('SELECT version FROM schema_migrations')).toEqual([{ version: '0001' }]);
  expect(await findDrift(database.url, readMigrations(directory))).toEqual([]);
});

test('[migrate.irreversible] a refusal to go down gives its reason and reverts nothing', async () => {
  await using database = await createDatabase({ empty: true });
  using folder = sampleMigrations({
    '0003_forget.sql': sql('DELETE FROM pets;', '-- Irreversible: the rows are gone'),
  });
  await migrateUp(database.url, { directory: folder.path });
  await expect(migrateDown(database.url, { directory: folder.path, target: 'base' })).rejects.toThrow(
    '0003_forget cannot be reverted: the rows are gone',
  );
  expect(await database.query('SELECT version FROM schema_migrations')).toHaveLength(4);
});

test('[migrate.going-back] an older release uses a newer schema until a migration says otherwise', async () => {
  await using database = await createDatabase();
  const problem = () => {
    const pool = new pg.Pool({ connectionString: database.url });
    return schemaProblem(pool).finally(() => pool.end());
  };
  using newer = scratchFolder();
  newer.write(
    '9001_added.sql',
    sql(`-- Oldest release: ${RELEASE.split('-')[0]}\nCREATE TABLE added ();`, 'DROP TABLE added;'),
  );
  await migrateUp(database.url, { directory: newer.path });
  expect(await migrateUp(database.url)).toEqual({ steps: [], schemaVersion: '9001' });
  expect(await problem()).toBeUndefined();
  await expect(migrateDown(database.url)).rejects.toThrow('9001_added is not in this release');

  await database.query(`INSERT INTO schema_migrations VALUES ('9002', 'renamed', '10.0.0')`);
  await expect(migrateUp(database.url)).rejects.toThrow(
    `needs Avails 10.0.0 or newer, and this is ${RELEASE}`,
  );
  expect(await problem()).toContain('needs Avails 10.0.0');

  await stamp(database.url, { target: '0001' });
  expect(await problem()).toContain('The database lacks migration');
});

test.each([
  ['0002_twin.sql', sql('SELECT 1;', 'SELECT 1;'), '0002_ages.sql and 0002_twin.sql have the same number'],
  ['0005_no_down.sql', sql('SELECT 1;', '-- later'), 'needs either statements or "-- Irreversible: WHY"'],
  ['0005_no_marks.sql', 'SELECT 1;', 'needs the line "-- Up Migration"'],
  ['5-short.sql', sql('SELECT 1;', 'SELECT 1;'), 'must be named like'],
])('[migrate.check] the file %s is refused', (name, text, complaint) => {
  using folder = sampleMigrations({ [name]: text });
  expect(() => readMigrations(folder.path)).toThrow(complaint);
});

test('[migrate.check] [migrate.commands] the commands, on a database that was changed by hand', async () => {
  await using database = await createDatabase({ empty: true });
  using folder = sampleMigrations();
  const migrate = (...args: string[]) =>
    avails(['migrate', ...args, '--dir', folder.path], { env: { DATABASE_URL: database.url } });
  await database.query('CREATE TABLE pets (name text PRIMARY KEY)');
  expect((await migrate('stamp', '1')).stdout).toBe('Stamped 0001_pets\nThe schema is at 0001.\n');
  expect((await migrate('up')).stdout).toBe(
    'Applied 0002_ages\nApplied 0004_by_age\nThe schema is at 0004.\n',
  );
  expect((await migrate('down', '-1')).stdout).toBe('Reverted 0004_by_age\nThe schema is at 0002.\n');
  expect((await migrate('current')).stdout).toBe('0002\n');
  expect((await migrate('history')).stdout).toMatch(
    /^0001 +pets +applied 2.*\n0002 .*\n0004 +by_age +pending\n$/,
  );
  expect(await migrate('check')).toMatchObject({ code: 0 });

  await database.query('ALTER TABLE pets ALTER age TYPE bigint, DROP CONSTRAINT pets_pkey, ADD owner text');
  const { code, stderr } = await migrate('check');
  expect(code).toBe(1);
  expect(stderr.trim().split('\n  ').slice(1)).toEqual([
    'column pets.age is "bigint NOT NULL DEFAULT 0", and should be "integer NOT NULL DEFAULT 0"',
    'column pets.owner is in no migration',
    'constraint pets.pets_pkey is missing',
    'index pets_pkey is missing',
  ]);
  expect((await migrate('new', 'Add owners')).stdout).toBe(`${folder.path}/0005_add_owners.sql\n`);
});
