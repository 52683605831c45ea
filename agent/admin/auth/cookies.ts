import type { CookieOptions, Request, Response } from 'express';
import type { Agent } from '../../agent.ts';
import { consoleOrigin } from '../http/origin.ts';

export interface Cookie {
  read(request: Request): string | undefined;
  /** The value must need no escaping. */
  set(response: Response, value: string, maxAgeMs: number): void;
  clear(response: Response): void;
}

export function cookieOf(agent: Agent, purpose: 'session' | 'sign-in'): Cookie {
  const secure = consoleOrigin(agent).startsWith('https:');
  // Cookies ignore ports, so tenants that share a host need names of their own. The prefix keeps sibling hosts from setting it.
  const name = `${secure ? '__Host-' : ''}avails-${purpose}-${agent.config.name}`;
  const options: CookieOptions = { httpOnly: true, sameSite: 'lax', path: '/', secure };
  return {
    read: ({ headers: { cookie = '' } }) =>
      cookie
        .split(/;\s*/)
        .find((pair) => pair.startsWith(`${name}=`))
        ?.slice(name.length + 1),
    set: (response, value, maxAge) => void response.cookie(name, value, { ...options, maxAge }),
    clear: (response) => void response.clearCookie(name, options),
  };
}
