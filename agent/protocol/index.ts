import { Router } from 'express';
import type { Agent } from '../agent.ts';
import { doorHandler } from './http/door.ts';
import { sendRpcRefusal } from './http/json-rpc.ts';
import { serveMcp } from './mcp/door.ts';

/** The buyers' doors and the well-known documents. */
export function protocolRouter(agent: Agent): Router {
  return Router().all('/mcp', doorHandler(agent, 'mcp', serveMcp, sendRpcRefusal));
}
