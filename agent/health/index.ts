import { Router } from 'express';
import type { Agent } from '../agent.ts';
import type { Connections } from '../store/database.ts';

/** /health for the public port, and /livez, /readyz and /metrics for the internal one. */
export function healthRouters(
  agent: Agent,
  _connections: Connections,
): { publicRouter: Router; internalRouter: Router } {
  return {
    publicRouter: Router(),
    internalRouter: Router().get(
      '/metrics',
      async (_, response) => void response.type('text').send(await agent.metrics.registry.metrics()),
    ),
  };
}
