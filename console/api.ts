import type { z } from 'zod';
import type { FieldProblem, ROUTES, SessionView } from '../agent/admin/types.ts';

type Routes = typeof ROUTES;
export type RouteName = keyof Routes;
export type Input<Name extends RouteName> = Partial<z.input<Routes[Name]['input']>>;
export type Output<Name extends RouteName> = Awaited<ReturnType<Routes[Name]['run']>>;

export class ApiError extends Error {
  readonly status: number;
  readonly problems: FieldProblem[];

  constructor(status: number, message: string, problems: FieldProblem[] = []) {
    super(message);
    this.status = status;
    this.problems = problems;
  }
}

/** Raises `changed` after a write of ours, and `signed-out` when the session is found to be over. */
export const apiEvents = new EventTarget();

let csrfToken = '';

export function queryString(values: object): string {
  const given = Object.entries(values).filter(([, value]) => value !== undefined && value !== '');
  return given.length > 0 ? `?${new URLSearchParams(given).toString()}` : '';
}

async function send<T>(method: string, path: string, body?: object): Promise<T> {
  const headers = { 'content-type': 'application/json', 'x-csrf-token': csrfToken };
  const response = await fetch(`/admin/api${path}`, {
    method,
    headers,
    body: body && JSON.stringify(body),
  }).catch(() => {
    throw new ApiError(0, 'The agent cannot be reached. Check your connection and try again.');
  });
  if (response.ok) return (await response.json()) as T;
  if (response.status === 401 && path !== '/session') apiEvents.dispatchEvent(new Event('signed-out'));
  const { error } = (await response.json().catch(() => ({}))) as { error?: ApiError };
  throw new ApiError(
    response.status,
    error?.message ?? `The agent answered with status ${response.status}.`,
    error?.problems,
  );
}

/** Fields that the route's path names go there. The others are the query or the body. */
export async function api<Name extends RouteName>(name: Name, input?: Input<Name>): Promise<Output<Name>> {
  const [method = '', pattern = ''] = name.split(' ');
  const rest: Record<string, unknown> = { ...input };
  const path = pattern.replaceAll(/:(\w+)/g, (_, field: string) => {
    const value = encodeURIComponent(rest[field] as string);
    delete rest[field];
    return value;
  });
  if (method === 'GET') return send<Output<Name>>(method, path + queryString(rest));
  // Also after a refusal, which often means that somebody else changed it first.
  return send<Output<Name>>(method, path, rest).finally(() => apiEvents.dispatchEvent(new Event('changed')));
}

/** The present session or, given the admin token, a new one. */
export async function openSession(token?: string): Promise<SessionView> {
  const session = await (token === undefined
    ? send<SessionView>('GET', '/session')
    : send<SessionView>('POST', '/session', { token }));
  csrfToken = session.user?.csrfToken ?? '';
  return session;
}
