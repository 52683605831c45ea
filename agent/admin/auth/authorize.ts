import type { Request } from 'express';
import { hashToken } from '../../../crds/credentials.ts';
import type { Role } from '../../../crds/tenant/console.ts';
import type { Agent } from '../../agent.ts';
import { Problem } from '../http/problem.ts';
import { checkAdminToken } from './admin-token.ts';
import { staffOfSession } from './sessions.ts';
import { ADMIN_TOKEN_HOLDER, mayActAs } from './staff.ts';
import type { Staff } from './staff.ts';

const isRead = ({ method }: Request): boolean => method === 'GET' || method === 'HEAD';

/** Browsers say where a request comes from. Scripts say nothing, and carry no cookie that could be ridden. */
export function refuseOtherSites(request: Request): void {
  const site = request.get('sec-fetch-site');
  if (site && site !== 'same-origin') throw new Problem(403, 'Requests from other sites are refused.');
}

async function authenticate(agent: Agent, request: Request): Promise<Staff> {
  const staff = await staffOfSession(agent, request);
  // The session comes first, because a proxy in front of the console may add an Authorization header of its own.
  if (staff) return staff;
  const token = /^Bearer +(.+)$/i.exec(request.get('authorization') ?? '')?.[1];
  if (!token) throw new Problem(401, 'Sign in, or send the admin token as "Authorization: Bearer TOKEN".');
  checkAdminToken(agent, request, token);
  return ADMIN_TOKEN_HOLDER;
}

export async function authorize(agent: Agent, request: Request, route: string, needed: Role): Promise<Staff> {
  const staff = await authenticate(agent, request);
  if (staff.session && !isRead(request)) {
    refuseOtherSites(request);
    // Compared as hashes, so that the time it takes says nothing.
    if (hashToken(request.get('x-csrf-token') ?? '') !== hashToken(staff.session.csrfToken))
      throw new Problem(403, 'The X-CSRF-Token header is missing or wrong. Reload the page.');
  }
  if (mayActAs(staff.role, needed)) return staff;
  const details = { summary: route, role: staff.role };
  agent.audit.note({ operation: 'access.refused', principal: staff.principal, error: 'FORBIDDEN', details });
  throw new Problem(403, `This needs the ${needed} role, and yours is ${staff.role}.`);
}
