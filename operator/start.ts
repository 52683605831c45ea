import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { hostname } from 'node:os';
import { RELEASE } from '../crds/release.ts';
import { createLogger } from '../telemetry/logger.ts';
import { startTracing } from '../telemetry/tracing.ts';
import { lead } from './controller.ts';
import { KubeClient } from './kube/client.ts';
import { Connection, loadKubeConfig } from './kube/connection.ts';
import { campaign, LEASE_REQUEST_MS } from './kube/election.ts';
import { OperatorMetrics } from './metrics.ts';
import { MANAGER } from './render/metadata.ts';
import type { Settings } from './settings.ts';

export interface OperatorOptions {
  settings: Settings;
  /** For metrics and probes. */
  port: number;
  host?: string;
  stopping: AbortSignal;
}

/** Runs until `stopping` fires. Throws on losing the lease: a fresh process is the one sure way to stop writing. */
export async function runOperator({ settings, port, host, stopping }: OperatorOptions): Promise<void> {
  const log = createLogger(settings.logLevel);
  const metrics = new OperatorMetrics();
  const connection = new Connection(loadKubeConfig());
  const flushTraces = await startTracing('avails-operator', { 'service.version': RELEASE });
  const identity = `${hostname()}_${randomBytes(4).toString('hex')}`;

  let reachesApi = false;
  const server = createServer(({ url }, response) => {
    if (url === '/livez') response.end('ok');
    else if (url === '/readyz') response.writeHead(reachesApi ? 200 : 503).end();
    else if (url !== '/metrics') response.writeHead(404).end();
    else
      void metrics
        .text()
        .then((text) => response.setHeader('content-type', metrics.registry.contentType).end(text));
  }).listen(port, host);
  await once(server, 'listening');
  log.info({ identity, release: RELEASE, address: server.address() }, 'Waiting for the lease.');

  const onAttempt = (err?: unknown): void => {
    reachesApi = !err;
    if (err) log.warn({ err }, 'The lease cannot be read or renewed.');
  };
  const election = { lease: { namespace: settings.namespace, name: settings.name }, identity, onAttempt };
  const leadership = await campaign(
    new KubeClient(connection, { fieldManager: MANAGER, deadlineMs: LEASE_REQUEST_MS }),
    election,
    stopping,
  );
  try {
    if (!leadership) return;
    log.info('Leading.');
    metrics.leader.set(1);
    const client = new KubeClient(connection, {
      fieldManager: MANAGER,
      signal: leadership.lost,
      onResponse: (method, code) => metrics.apiRequests.inc({ method, code }),
    });
    const leading = lead({ settings, identity, log, metrics }, client, stopping);
    await Promise.race([leading, once(leadership.lost, 'abort')]);
    if (leadership.lost.aborted) throw new Error('The lease was lost.');
    await leadership.resign();
  } finally {
    server.close();
    connection.close();
    await flushTraces();
  }
}
