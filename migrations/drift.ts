import type pg from 'pg';
import { appliedMigrations } from './compatibility.ts';
import type { Migration } from './files.ts';
import { runSql } from './runner.ts';
import { exclusively } from './session.ts';

const SCRATCH = 'avails_schema_check';

/** Every object of the current schema with its definition, but for the runner's records and extensions' own. */
const DESCRIBE = `
  WITH here AS (SELECT oid FROM pg_namespace WHERE nspname = current_schema()),
  of_extensions AS (SELECT objid FROM pg_depend WHERE deptype = 'e'),
  relations AS (
    SELECT oid, relname, relkind, relpersistence FROM pg_class
    WHERE relnamespace IN (TABLE here) AND relname <> 'schema_migrations' AND oid NOT IN (TABLE of_extensions)
  )
  SELECT 'table ' || relname AS object,
    CASE relpersistence WHEN 'u' THEN 'unlogged' ELSE 'logged' END AS definition
  FROM relations WHERE relkind IN ('r', 'p')
  UNION ALL SELECT 'view ' || relname, pg_get_viewdef(oid) FROM relations WHERE relkind IN ('v', 'm')
  UNION ALL SELECT 'sequence ' || relname, format('%s by %s', seqtypid::regtype, seqincrement)
  FROM relations JOIN pg_sequence ON seqrelid = oid
  UNION ALL SELECT format('column %s.%s', relname, attname), concat_ws(' ',
    format_type(atttypid, atttypmod),
    (SELECT 'COLLATE ' || collname FROM pg_collation WHERE oid = attcollation AND collname <> 'default'),
    CASE WHEN attnotnull THEN 'NOT NULL' END,
    CASE WHEN attidentity <> '' THEN 'IDENTITY' END,
    (SELECT 'DEFAULT ' || pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE (adrelid, adnum) = (attrelid, attnum)))
  FROM relations JOIN pg_attribute ON attrelid = relations.oid
  WHERE relkind IN ('r', 'p') AND attnum > 0 AND NOT attisdropped
  UNION ALL SELECT format('constraint %s.%s', relname, conname), pg_get_constraintdef(c.oid)
  FROM relations JOIN pg_constraint c ON conrelid = relations.oid WHERE contype <> 'n'
  UNION ALL SELECT 'index ' || indexrelid::regclass,
    pg_get_indexdef(indexrelid) || CASE WHEN indisvalid THEN '' ELSE ' (invalid)' END
  FROM relations JOIN pg_index ON indrelid = relations.oid
  UNION ALL SELECT format('trigger %s.%s', relname, tgname),
    pg_get_triggerdef(t.oid) || CASE tgenabled WHEN 'D' THEN ' (disabled)' ELSE '' END
  FROM relations JOIN pg_trigger t ON tgrelid = relations.oid WHERE NOT tgisinternal
  UNION ALL SELECT 'function ' || oid::regprocedure, pg_get_functiondef(oid)
  FROM pg_proc WHERE pronamespace IN (TABLE here) AND prokind IN ('f', 'p') AND oid NOT IN (TABLE of_extensions)
  UNION ALL SELECT 'type ' || typname,
    ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder)::text
  FROM pg_type t WHERE typnamespace IN (TABLE here) AND typtype = 'e'`;

export async function describeSchema(client: pg.Client): Promise<Map<string, string>> {
  const { rows } = await client.query<{ object: string; definition: string; schema: string }>(
    `SELECT *, quote_ident(current_schema()) AS schema FROM (${DESCRIBE}) objects ORDER BY object`,
  );
  return new Map(
    rows.map(({ object, definition, schema }) => [
      object,
      // A function that pins its search path records the schema that it was made in.
      definition.replaceAll(`${schema}.`, '').replace(/^ SET search_path TO .*$/m, ' SET search_path'),
    ]),
  );
}

async function describeBuilt(client: pg.Client, migrations: Migration[]): Promise<Map<string, string>> {
  // The live schema stays on the path, behind the scratch one, for the extensions that are installed there.
  await client.query(`SAVEPOINT scratch; CREATE SCHEMA ${SCRATCH};
    SELECT set_config('search_path', '${SCRATCH}, ' || current_setting('search_path'), true)`);
  for (const migration of migrations) await runSql(client, migration, 'up');
  const built = await describeSchema(client);
  await client.query('ROLLBACK TO scratch');
  return built;
}

/** How the live schema differs from what its applied migrations build. They are built in a scratch schema. */
export function findDrift(url: string, migrations: Migration[]): Promise<string[]> {
  return exclusively(url, async (client) => {
    const applied = await appliedMigrations(client);
    const unknown = applied.filter((one) => !migrations.some(({ version }) => version === one.version));
    if (unknown.length > 0)
      return unknown.map(({ version, name }) => `migration ${version}_${name} is applied, but has no file`);
    const live = await describeSchema(client);
    const built = await describeBuilt(
      client,
      migrations.filter((one) => applied.some(({ version }) => version === one.version)),
    );
    return [...new Set([...built.keys(), ...live.keys()])].sort().flatMap((object) => {
      const [actual, expected] = [live.get(object), built.get(object)];
      if (actual === expected) return [];
      if (actual === undefined) return [`${object} is missing`];
      if (expected === undefined) return [`${object} is in no migration`];
      return [`${object} is "${actual}", and should be "${expected}"`];
    });
  });
}
