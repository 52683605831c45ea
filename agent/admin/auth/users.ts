import type { Role } from '../../../crds/tenant/console.ts';
import type { Agent } from '../../agent.ts';
import { selectUser, selectUsers } from '../../store/console-users.ts';
import { mergeStretch } from '../declared-and-stored.ts';
import type { Stretch } from '../declared-and-stored.ts';

export interface User {
  /** In lower case. */
  email: string;
  role: Role;
  disabled: boolean;
  source: 'yaml' | 'console';
}

const declaredUsers = ({ config }: Agent): User[] =>
  config.console.users.map(({ email, role }) => ({
    email: email.toLowerCase(),
    role,
    disabled: false,
    source: 'yaml',
  }));

/** YAML wins when an address is in both. */
export async function findUser(agent: Agent, email: string): Promise<User | undefined> {
  const declared = declaredUsers(agent).find((user) => user.email === email);
  if (declared) return declared;
  const stored = await selectUser(agent.db, email);
  return stored && { ...stored, source: 'console' };
}

/** By address. */
export async function listUsers(agent: Agent, stretch: Stretch): Promise<User[]> {
  const found = await selectUsers(agent.db, stretch.after ?? '', stretch.limit);
  const stored = found.map((user): User => ({ ...user, source: 'console' }));
  return mergeStretch({ declared: declaredUsers(agent), stored }, ({ email }) => email, stretch);
}
