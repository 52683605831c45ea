import { consoleUserSpec } from '../../crds/tenant/console.ts';
import type { Role } from '../../crds/tenant/console.ts';
import type { Report } from './report.ts';
import type { Row } from './rows.ts';
import { decrypt } from './secrets.ts';
import type { SecretDraft } from './secrets.ts';
import type { Source } from './source.ts';

const ROLES: Record<string, Role> = { admin: 'Admin', manager: 'Approver', viewer: 'Viewer' };
const MOST_USERS = 200;

async function usersOf(source: Source, tenant: Row<'tenants'>, report: Report): Promise<object[]> {
  const rows = new Map((await source.all('users')).map((user) => [user.email.toLowerCase(), user]));
  for (const email of tenant.authorized_emails ?? []) {
    if (rows.has(email.toLowerCase())) continue;
    rows.set(email.toLowerCase(), { email, role: 'viewer' });
    report.check(`user ${email}`, 'had no role, and is now a Viewer');
  }
  const users: object[] = [];
  for (const { email, role, is_active: isActive } of rows.values()) {
    const { data: user } = consoleUserSpec.safeParse({ email, role: ROLES[role] });
    if (isActive === false) report.leave(`user ${email}`, 'deactivated');
    else if (user && users.length < MOST_USERS) users.push(user);
    else report.leave(`user ${email}`, 'add them in the console');
  }
  return users;
}

/** The Tenant's `console`. */
export async function consoleOf(
  source: Source,
  tenant: Row<'tenants'>,
  secret: SecretDraft,
  report: Report,
): Promise<object> {
  const users = await usersOf(source, tenant, report);
  const [auth] = await source.all('tenant_auth_configs');
  if (!auth?.oidc_enabled || !auth.oidc_discovery_url || !auth.oidc_client_id) {
    if (users.length > 0)
      report.check('console.oidc', 'the tenant had no sign-in of its own; set one for its users');
    return { users };
  }
  const { value, whyMissing } = decrypt(auth.oidc_client_secret_encrypted);
  // Left out, so that a missing sign-in does not keep the tenant from selling.
  if (!value) {
    report.leave('console.oidc, for want of its client secret', whyMissing);
    return { users };
  }
  report.check('console.oidc', "register the console's redirect URL with the issuer");
  const oidc = {
    issuer: auth.oidc_discovery_url.replace(/\/\.well-known\/openid-configuration$/, ''),
    clientId: auth.oidc_client_id,
    clientSecretRef: secret.add('oidc-client-secret', value),
  };
  return { oidc, users };
}
