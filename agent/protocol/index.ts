import { Router } from 'express';
import type { Agent } from '../agent.ts';
import { serveA2a } from './a2a/door.ts';
import { signersOf } from './auth/signers.ts';
import { doorHandler } from './http/door.ts';
import { sendRpcRefusal } from './http/json-rpc.ts';
import type { Shortcut } from './listener.ts';
import { serveMcp } from './mcp/door.ts';
import { restRouter } from './rest/door.ts';
import { wellKnownRouter } from './well-known.ts';

export const mcpDoor = (agent: Agent): Shortcut['serve'] =>
  doorHandler(agent, 'mcp', serveMcp, sendRpcRefusal);

/** The buyers' doors and the well-known documents. */
export function protocolRouter(agent: Agent): Router {
  // Now, so that keys which cannot be read stop a rollout rather than a buyer.
  signersOf(agent);
  return Router()
    .all('/mcp', mcpDoor(agent))
    .all('/a2a', doorHandler(agent, 'a2a', serveA2a, sendRpcRefusal))
    .use(wellKnownRouter(agent))
    .use('/api/v1', restRouter(agent));
}
