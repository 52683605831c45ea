import type { IncomingMessage } from 'node:http';
import type { Agent } from '../../agent.ts';

const HOST = /^([a-z0-9.-]{1,253}|\[[0-9a-f:]{2,45}\])(:\d{1,5})?$/i;

/** The tenant's `url`. Without one, the address that this caller used, which is all that a port-forward has. */
export function originOf(agent: Agent, { headers: { host = '' } }: IncomingMessage): string {
  return !agent.config.url && HOST.test(host) ? `http://${host}` : agent.url;
}
