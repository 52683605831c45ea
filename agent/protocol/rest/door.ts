import { Router } from 'express';
import type { Request, Response } from 'express';
import type { Agent } from '../../agent.ts';
import { AdcpError } from '../../model/errors.ts';
import type { WireError } from '../../model/errors.ts';
import { isObject } from '../../model/json.ts';
import type { Body } from '../../model/json.ts';
import { failureBody } from '../../model/wire/task.ts';
import { admit } from '../auth/admit.ts';
import { dispatch } from '../dispatch.ts';
import { doorHandler } from '../http/door.ts';
import { Refusal, sendJson } from '../http/refusal.ts';
import { restRoutes } from './routes.ts';
import type { Route } from './routes.ts';

/** Any other refusal is 422. */
const STATUSES: [code: RegExp, status: number][] = [
  [/^(INVALID_REQUEST|VALIDATION_ERROR|VERSION_UNSUPPORTED|CREDENTIAL_IN_ARGS)$/, 400],
  [/^(PERMISSION_DENIED|ACCOUNT_SUSPENDED|GOVERNANCE_DENIED)$/, 403],
  [/_NOT_FOUND$/, 404],
  [/^(CONFLICT|INVALID_STATE|NOT_CANCELLABLE|IDEMPOTENCY_\w+)$/, 409],
  [/^RATE_LIMITED$/, 429],
  [/^CONFIGURATION_ERROR$/, 500],
  [/^SERVICE_UNAVAILABLE$/, 503],
];

const statusOf = ({ code }: WireError): number =>
  STATUSES.find(([pattern]) => pattern.test(code))?.[1] ?? 422;

const invalid = (message: string, field?: string): Refusal =>
  new Refusal(400, new AdcpError('INVALID_REQUEST', message, { field }));

export function sendRestRefusal(response: Response, { status, wire, headers }: Refusal): void {
  sendJson(response, status, failureBody(wire), headers);
}

/** The body, with what the path, the query and the Idempotency-Key header add to it. */
function requestOf(route: Route, http: Request, body: unknown = {}): Body {
  if (!isObject(body)) throw invalid('The request body must be a JSON object.');
  const { adcp_version, ...query } = http.query;
  const [stray] = Object.keys(query);
  if (stray !== undefined)
    throw invalid(`${stray.slice(0, 64)} is not a query parameter here. Send it in the body of a POST.`);
  const outside = {
    adcp_version,
    idempotency_key: http.get('idempotency-key'),
    ...route.fields?.(http.params.id as string),
  };
  for (const [field, value] of Object.entries(outside)) {
    if (value === undefined) continue;
    if (field in body && body[field] !== value)
      throw invalid(`${field} in the body differs from the one in the URL or headers.`, field);
    body[field] = value;
  }
  return body;
}

async function serve(route: Route, agent: Agent, http: Request, response: Response): Promise<void> {
  const { caller, body } = await admit(agent, http, () => [route.tool.name]);
  const request = requestOf(route, http, body);
  const { body: answer, error } = await dispatch(agent, { door: 'rest', caller, tool: route.tool, request });
  if (error)
    return sendJson(
      response,
      statusOf(error),
      answer,
      error.retry_after ? { 'retry-after': String(Math.ceil(error.retry_after)) } : {},
    );
  if (answer.status !== 'submitted' || 'task_type' in answer) return sendJson(response, 200, answer);
  sendJson(response, 202, answer, {
    location: `/api/v1/tasks/${encodeURIComponent(answer.task_id as string)}`,
  });
}

/** Each route is one tool: the body is its request, and the answer is its response. */
export function restRouter(agent: Agent): Router {
  const router = Router();
  for (const route of restRoutes(agent))
    router[route.method](
      route.path.replace(/\{\w+\}/, ':id'),
      doorHandler(agent, 'rest', serve.bind(undefined, route), sendRestRefusal),
    );
  return router;
}
