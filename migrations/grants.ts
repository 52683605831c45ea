import pg from 'pg';

function privilegesOn(table: string): string {
  if (table === 'schema_migrations') return 'SELECT';
  // The trail is sealed and pruned through the owner's SECURITY DEFINER functions, never directly.
  return table.startsWith('audit_') ? 'SELECT, INSERT' : 'SELECT, INSERT, UPDATE, DELETE';
}

/** Lets a role use the data, and nothing else: it can change neither the schema nor the audit trail. */
export async function grantDataAccess(client: pg.Client, roleName: string): Promise<void> {
  const { rows } = await client.query<{ schema: string; tables: string[]; isSelf: boolean }>(
    `SELECT current_schema() AS schema, current_user = $1 AS "isSelf", ARRAY(
       SELECT relname::text FROM pg_class
       WHERE relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
         AND relkind IN ('r', 'p', 'v', 'm') AND pg_has_role(relowner, 'USAGE')
     ) AS tables`,
    [roleName],
  );
  const [found] = rows;
  if (!found || found.isSelf)
    throw new Error(`The agent's role must differ from the one that migrates; both are ${roleName}.`);
  const [role, schema] = [roleName, found.schema].map(pg.escapeIdentifier);
  await client.query(
    [
      `REVOKE CREATE ON SCHEMA ${schema} FROM PUBLIC, ${role}`,
      `GRANT USAGE ON SCHEMA ${schema} TO ${role}`,
      `GRANT USAGE, SELECT ON ALL SEQUENCES IN SCHEMA ${schema} TO ${role}`,
      `GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA ${schema} TO ${role}`,
      ...found.tables.flatMap((table) => [
        `REVOKE ALL ON ${pg.escapeIdentifier(table)} FROM ${role}`,
        `GRANT ${privilegesOn(table)} ON ${pg.escapeIdentifier(table)} TO ${role}`,
      ]),
    ].join(';\n'),
  );
}
