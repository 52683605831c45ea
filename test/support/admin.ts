import { randomUUID } from 'node:crypto';
import { insertSession } from '../../agent/store/console-sessions.ts';
import { hashToken } from '../../crds/credentials.ts';
import type { TestAgent } from './agent.ts';
import { ADMIN_TOKEN } from './tokens.ts';

/** Calls the admin API, by default with the admin token. A route is written as `GET /users`. */
export function adminAt(
  url: string,
  headers: Record<string, string> = { authorization: `Bearer ${ADMIN_TOKEN}` },
) {
  const send = (route: string, body?: unknown) => {
    const [method, path] = route.split(' ');
    return fetch(`${url}/admin/api${path}`, {
      method,
      headers: { 'content-type': 'application/json', ...headers },
      body: body === undefined ? undefined : JSON.stringify(body),
    });
  };
  return {
    headers,
    send,
    /** The answer. Throws on a refusal. */
    async call(route: string, body?: unknown): Promise<any> {
      const response = await send(route, body);
      if (!response.ok) throw new Error(`${route} got HTTP ${response.status}: ${await response.text()}`);
      return response.json();
    },
    async refusal(route: string, body?: unknown): Promise<any> {
      const response = await send(route, body);
      return { status: response.status, ...(await response.json()).error };
    },
  };
}

async function withCookie(url: string, cookie: string) {
  const { user } = await adminAt(url, { cookie }).call('GET /session');
  return adminAt(url, { cookie, 'x-csrf-token': user.csrfToken });
}

export async function signInWithToken(url: string, token = ADMIN_TOKEN) {
  const response = await adminAt(url, {}).send('POST /session', { token });
  return withCookie(url, response.headers.getSetCookie()[0]!.split(';')[0]!);
}

/** A session such as the identity provider's answer would begin. The browser tests go through the provider. */
export async function signInAs({ agent, url }: TestAgent, email: string) {
  const secret = randomUUID();
  await insertSession(agent.db, hashToken(secret), { email, name: email }, 3_600_000);
  return withCookie(url, `avails-session-${agent.config.name}=${secret}`);
}
