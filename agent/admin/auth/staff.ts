import { ROLES } from '../../../crds/tenant/console.ts';
import type { Role } from '../../../crds/tenant/console.ts';
import type { Principal } from '../../model/audit.ts';

/** Whoever is calling the admin API. */
export interface Staff {
  principal: Principal;
  role: Role;
  /** Left out for a script that sends the admin token with each request. */
  session?: { hash: string; csrfToken: string };
}

export const ADMIN_TOKEN_HOLDER: Staff = {
  principal: { id: 'admin-token', name: 'Admin token' },
  role: 'Admin',
};

export const userPrincipal = (email: string, name = email): Principal => ({ id: `user:${email}`, name });

/** Each role may do all that the ones after it may. */
export const mayActAs = (held: Role, needed: Role): boolean => ROLES.indexOf(held) <= ROLES.indexOf(needed);
