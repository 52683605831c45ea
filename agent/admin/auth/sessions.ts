import { randomBytes } from 'node:crypto';
import type { Request, Response } from 'express';
import { hashToken } from '../../../crds/credentials.ts';
import type { Agent } from '../../agent.ts';
import { sourceAddress } from '../../protocol/http/source-address.ts';
import { deleteSession, insertSession } from '../../store/console-sessions.ts';
import type { SessionOwner } from '../../store/console-sessions.ts';
import { transaction } from '../../store/database.ts';
import { refusalOfAdminToken } from './admin-token.ts';
import { cookieOf } from './cookies.ts';
import { sessionFinder } from './session-finder.ts';
import { ADMIN_TOKEN_HOLDER, userPrincipal } from './staff.ts';
import type { Staff } from './staff.ts';
import { findUser } from './users.ts';

const LIFETIME_MS = 12 * 3_600_000;

/** Both come from the cookie, which a page on another site cannot read. */
const sessionOf = (secret: string): Required<Staff>['session'] => ({
  hash: hashToken(secret),
  csrfToken: hashToken(`csrf ${secret}`),
});

export async function startSession(
  agent: Agent,
  response: Response,
  owner: SessionOwner,
): Promise<Staff['session']> {
  const secret = randomBytes(32).toString('base64url');
  const session = sessionOf(secret);
  const principal = owner.email ? userPrincipal(owner.email, owner.name) : ADMIN_TOKEN_HOLDER.principal;
  await transaction(agent.db, async (tx) => {
    await insertSession(tx, session.hash, owner, LIFETIME_MS);
    const details = { summary: `from ${sourceAddress(agent, response.req)}` };
    await agent.audit.record(tx, { operation: 'session.started', principal, details });
  });
  cookieOf(agent, 'session').set(response, secret, LIFETIME_MS);
  return session;
}

export async function endSession(
  agent: Agent,
  response: Response,
  { session, principal }: Staff,
): Promise<void> {
  if (!session) return;
  await transaction(agent.db, async (tx) => {
    await deleteSession(tx, session.hash);
    await agent.audit.record(tx, { operation: 'session.ended', principal });
  });
  cookieOf(agent, 'session').clear(response);
}

/** The role is looked up each time, so a change of role, a disabled user and a rotated token all count at once. */
export async function staffOfSession(agent: Agent, request: Request): Promise<Staff | undefined> {
  const secret = cookieOf(agent, 'session').read(request);
  if (!secret) return undefined;
  const session = sessionOf(secret);
  const owner = await sessionFinder(agent)(session.hash);
  if (owner?.adminTokenHash)
    return refusalOfAdminToken(agent, owner.adminTokenHash) ? undefined : { ...ADMIN_TOKEN_HOLDER, session };
  const user = owner?.email ? await findUser(agent, owner.email) : undefined;
  if (!user || user.disabled) return undefined;
  return { principal: userPrincipal(user.email, owner?.name), role: user.role, session };
}
