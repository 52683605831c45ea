import express, { Router } from 'express';
import { z } from 'zod';
import type { Role } from '../../../crds/tenant/console.ts';
import type { Agent } from '../../agent.ts';
import type { Principal } from '../../model/audit.ts';
import { checkAdminToken } from '../auth/admin-token.ts';
import { refuseOtherSites } from '../auth/authorize.ts';
import { endSession, staffOfSession, startSession } from '../auth/sessions.ts';
import { ADMIN_TOKEN_HOLDER } from '../auth/staff.ts';
import type { Staff } from '../auth/staff.ts';
import { valid } from '../http/problem.ts';
import { route } from './route.ts';

export interface SessionView {
  publisher: string;
  oidc: boolean;
  /** Left out: not signed in. */
  user?: { principal: Principal; role: Role; csrfToken?: string; timeZone: string };
}

function viewOf({ config }: Agent, staff: Staff | undefined): SessionView {
  const { displayName, timeZone, console } = config;
  const user = staff && {
    principal: staff.principal,
    role: staff.role,
    csrfToken: staff.session?.csrfToken,
    timeZone,
  };
  return { publisher: displayName, oidc: console.oidc !== undefined, user };
}

const signIn = z.strictObject({ token: z.string().max(4096) });

/** The two routes that need no credentials. */
export function signInRouter(agent: Agent): Router {
  return Router()
    .get(
      '/session',
      async (request, response) => void response.json(viewOf(agent, await staffOfSession(agent, request))),
    )
    .post('/session', express.json({ limit: '8kb' }), async (request, response) => {
      refuseOtherSites(request);
      const adminTokenHash = checkAdminToken(agent, request, valid(signIn, request.body ?? {}).token);
      const session = await startSession(agent, response, {
        adminTokenHash,
        name: ADMIN_TOKEN_HOLDER.principal.name,
      });
      response.json(viewOf(agent, { ...ADMIN_TOKEN_HOLDER, session }));
    });
}

export const sessionRoutes = {
  'DELETE /session': route('Viewer', {}, (call) => endSession(call.agent, call.response, call)),
};
