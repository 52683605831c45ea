import type { Request } from 'express';
import type { Agent } from '../../agent.ts';

export const consoleOrigin = ({ config, url }: Agent): string => new URL(config.console.url ?? url).origin;

/** A console with a host of its own answers on no other. */
export function isConsoleHost({ config }: Agent, request: Request): boolean {
  if (!config.console.url) return true;
  const { protocol, host } = new URL(config.console.url);
  return URL.parse(`${protocol}//${request.headers.host}`)?.host === host;
}
