import { Router } from 'express';
import type { Response } from 'express';
import type { Agent } from '../agent.ts';
import { sendJson } from '../protocol/http/refusal.ts';
import type { Connections } from '../store/database.ts';
import { adapterCheck, databaseCheck } from './checks.ts';
import { readBacklogs, readPool } from './gauges.ts';
import { remembered, within } from './remembered.ts';
import { zeroCounters } from './zero-counters.ts';

const WATCH_MS = 30_000;
const BACKLOG_PATIENCE_MS = 3000;

export interface Watched {
  connections: Connections;
  jobKinds: string[];
  /** Aborted when the replica wants no more traffic. */
  draining: AbortSignal;
}

function report(response: Response, status: 'ok' | 'degraded' | 'error', detail?: string): void {
  sendJson(response, status === 'error' ? 503 : 200, { status, detail }, { 'cache-control': 'no-store' });
}

/** /health for the public port, and /livez, /readyz and /metrics for the internal one. */
export function healthRouters(
  agent: Agent,
  { connections, jobKinds, draining }: Watched,
): { publicRouter: Router; internalRouter: Router } {
  const [database, adapter] = [databaseCheck(agent, connections), adapterCheck(agent)];
  const backlogs = remembered(agent.timing.pollMs, () =>
    readBacklogs(agent, jobKinds).catch((err: unknown) =>
      agent.log.warn({ err }, 'Could not count what waits.'),
    ),
  );
  zeroCounters(agent, jobKinds);
  // So that a lost database is logged where nothing probes.
  const watch = setInterval(() => void database(), WATCH_MS).unref();
  draining.addEventListener('abort', () => clearInterval(watch));

  const publicRouter = Router().get('/health', async (_, response) => {
    const [lost, degraded] = await Promise.all([database(), adapter()]);
    report(response, lost ? 'error' : degraded ? 'degraded' : 'ok', lost ?? degraded);
  });
  const internalRouter = Router()
    .get('/livez', (_, response) => report(response, 'ok'))
    .get('/readyz', async (_, response) => {
      const problem = draining.aborted ? 'The replica is shutting down.' : await database();
      report(response, problem ? 'error' : 'ok', problem);
    })
    .get('/metrics', async (_, response) => {
      readPool(agent, connections);
      await Promise.all([
        database().then((lost) => (lost ? undefined : within(BACKLOG_PATIENCE_MS, backlogs(), () => {}))),
        adapter(),
      ]);
      const { registry } = agent.metrics;
      response.setHeader('content-type', registry.contentType).end(await registry.metrics());
    });
  return { publicRouter, internalRouter };
}
