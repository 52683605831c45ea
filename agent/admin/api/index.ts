import express, { Router } from 'express';
import type { Request, RequestHandler } from 'express';
import type { Agent } from '../../agent.ts';
import { authorize } from '../auth/authorize.ts';
import { Problem, valid } from '../http/problem.ts';
import type { AdminCall, Route } from './route.ts';
import { ROUTES } from './routes.ts';
import { signInRouter } from './session.ts';

type Method = 'get' | 'post' | 'put' | 'patch' | 'delete';

const parseJson = express.json({ limit: '1mb', type: () => true });

const isStorable = (value: unknown, depth = 0): boolean => {
  if (typeof value === 'string') return value.isWellFormed() && !value.includes('\0');
  if (typeof value !== 'object' || value === null) return true;
  return (
    depth < 32 && Object.entries(value).every((pair) => pair.every((part) => isStorable(part, depth + 1)))
  );
};

/** The body is read only once the caller is known. */
async function inputOf(request: Request, response: AdminCall['response']): Promise<object> {
  await new Promise<void>((resolve, reject) =>
    parseJson(request, response, (error?: unknown) => (error ? reject(error) : resolve())),
  );
  const input = { ...request.query, ...(request.body as object), ...request.params };
  if (!isStorable(input))
    throw new Problem(
      400,
      'The request holds a NUL character, half a surrogate pair, or too deep a nesting.',
    );
  return input;
}

function handlerOf(agent: Agent, name: string, route: Route): RequestHandler {
  return async (request, response) => {
    const staff = await authorize(agent, request, name, route.role);
    const record: AdminCall['record'] = (tx, operation, details) =>
      agent.audit.record(tx, { operation, principal: staff.principal, details });
    const input = valid(route.input, await inputOf(request, response));
    const answer = await route.run({ ...staff, agent, response, record }, input);
    if (!response.headersSent) response.json(answer ?? {});
  };
}

export function apiRouter(agent: Agent): Router {
  const router = Router().use(signInRouter(agent));
  for (const [name, route] of Object.entries<Route>(ROUTES)) {
    const [method = '', path = ''] = name.split(' ');
    router[method.toLowerCase() as Method](path, handlerOf(agent, name, route));
  }
  return router.use(({ method }) => {
    throw new Problem(404, `The admin API has no such ${method} route.`);
  });
}
