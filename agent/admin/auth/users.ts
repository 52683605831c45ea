import type { Role } from '../../../crds/tenant/console.ts';
import type { Agent } from '../../agent.ts';
import { selectUsers } from '../../store/console-users.ts';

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
  const [stored] = await selectUsers(agent.db, email);
  return stored && { ...stored, source: 'console' };
}

export async function listUsers(agent: Agent): Promise<User[]> {
  const stored = (await selectUsers(agent.db)).map((user): User => ({ ...user, source: 'console' }));
  const byEmail = new Map([...stored, ...declaredUsers(agent)].map((user) => [user.email, user]));
  return [...byEmail.values()].toSorted((a, b) => a.email.localeCompare(b.email));
}
