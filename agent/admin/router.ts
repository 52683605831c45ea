import { Router } from 'express';
import type { RequestHandler } from 'express';
import type { Agent } from '../agent.ts';
import { activityStream } from './activity-stream.ts';
import { apiRouter } from './api/index.ts';
import { securityHeaders } from './http/headers.ts';
import { pagesRouter } from './http/pages.ts';
import { answerProblems } from './http/problem.ts';

export async function consoleRouter(agent: Agent): Promise<RequestHandler> {
  const { oidc } = agent.config.console;
  const router = Router().use(securityHeaders);
  if (oidc) router.use('/admin/oidc', (await import('./auth/oidc.ts')).oidcRouter(agent, oidc));
  return router
    .get('/api/activity-stream', activityStream(agent))
    .use('/admin/api', apiRouter(agent))
    .use('/admin', pagesRouter())
    .use(answerProblems(agent));
}
