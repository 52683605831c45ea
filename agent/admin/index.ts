import type { RequestHandler } from 'express';
import { Router } from 'express';
import type { Agent } from '../agent.ts';
import type { JobKind } from '../jobs/job.ts';
import { deleteExpiredSessions } from '../store/console-sessions.ts';
import { isConsoleHost } from './http/origin.ts';

const PATHS = /^\/admin(?:\/|$)|^\/api\/activity-stream$/;

export const adminJobs: JobKind[] = [
  { name: 'forget-sessions', everySeconds: () => 6 * 3600, run: ({ db }) => deleteExpiredSessions(db) },
];

/** Serves /admin and /api/activity-stream. The code behind them is loaded on first use. */
export function adminRouter(agent: Agent): Router {
  let loading: Promise<RequestHandler> | undefined;
  return Router().all(PATHS, async (request, response, next) => {
    if (!isConsoleHost(agent, request)) return next();
    loading ??= import('./router.ts').then(({ consoleRouter }) => consoleRouter(agent));
    (await loading)(request, response, next);
  });
}
