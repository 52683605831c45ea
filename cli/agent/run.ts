import type { Timing } from '../../agent/agent.ts';
import { startAgent } from '../../agent/start.ts';
import type { AgentOptions } from '../../agent/start.ts';
import type { AgentConfig } from '../../crds/agent-config.ts';
import { RELEASE } from '../../crds/release.ts';
import { createLogger } from '../../telemetry/logger.ts';
import { collectDefaultMetrics } from '../../telemetry/metrics.ts';
import { startTracing } from '../../telemetry/tracing.ts';
import { stopSignal } from '../signals.ts';
import { followCredentials } from './credentials-file.ts';
import { parseQuietly, readJson, requireVariable } from './environment.ts';

export type ListenOptions = Pick<AgentOptions, 'port' | 'internalPort' | 'host'>;

/** A Service keeps sending calls to a pod for a moment after it is told to stop. */
const DRAIN_MS = 3000;

export async function runAgent(listen: ListenOptions): Promise<void> {
  const stopping = stopSignal();
  const configPath = requireVariable('AVAILS_CONFIG');
  const credentialsPath = requireVariable('AVAILS_CREDENTIALS');
  const databaseUrl = requireVariable('DATABASE_URL');
  const config = readJson<AgentConfig>(configPath);
  const log = createLogger(config.logLevel).child({ tenant: config.name });
  process.on('uncaughtException', (err) => {
    log.fatal({ err }, 'The agent crashed.');
    process.exit(1);
  });
  const flushTraces = await startTracing('avails-agent', {
    'service.version': RELEASE,
    'avails.tenant': config.name,
    'k8s.namespace.name': config.namespace,
  });
  const { agent, url, internalUrl, stop } = await startAgent({
    ...listen,
    config,
    log,
    databaseUrl,
    drainMs: DRAIN_MS,
    directDatabaseUrl: process.env.DATABASE_DIRECT_URL?.trim() || undefined,
    credentials: followCredentials(credentialsPath, log),
    timing: parseQuietly<Partial<Timing>>(process.env.AVAILS_TIMING || '{}', 'AVAILS_TIMING'),
  });
  collectDefaultMetrics({ register: agent.metrics.registry });
  log.info({ url, internalUrl, release: RELEASE }, 'The agent is listening.');

  log.info({ signal: await stopping }, 'Draining.');
  await stop();
  await flushTraces();
  log.info('Stopped.');
  // A custom adapter may hold a timer or a socket open.
  process.exit(0);
}
