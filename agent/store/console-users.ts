import type { Role } from '../../crds/tenant/console.ts';
import type { Database } from './database.ts';

export interface StoredUser {
  email: string;
  role: Role;
  disabled: boolean;
}

declare module './database.ts' {
  interface Tables {
    console_users: StoredUser;
  }
}

export function selectUser(db: Database, email: string): Promise<StoredUser | undefined> {
  return db.selectFrom('console_users').selectAll().where('email', '=', email).executeTakeFirst();
}

/** By address. `after` is the last one of the previous page. */
export function selectUsers(db: Database, after: string, limit: number): Promise<StoredUser[]> {
  return db
    .selectFrom('console_users')
    .selectAll()
    .where('email', '>', after)
    .orderBy('email')
    .limit(limit)
    .execute();
}

/** False when the address is taken. */
export async function insertUser(db: Database, user: StoredUser): Promise<boolean> {
  const query = db.insertInto('console_users').values(user);
  const result = await query.onConflict((conflict) => conflict.doNothing()).executeTakeFirst();
  return result.numInsertedOrUpdatedRows === 1n;
}

export async function updateUser(
  db: Database,
  { email, ...changes }: Partial<StoredUser> & { email: string },
): Promise<void> {
  await db.updateTable('console_users').set(changes).where('email', '=', email).execute();
}

export async function deleteUser(db: Database, email: string): Promise<void> {
  await db.deleteFrom('console_users').where('email', '=', email).execute();
}
