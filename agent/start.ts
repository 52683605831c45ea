import { setTimeout as sleep } from 'node:timers/promises';
import type { AgentConfig } from '../crds/agent-config.ts';
import type { Credentials } from '../crds/credentials.ts';
import type { Logger } from '../telemetry/logger.ts';
import { connectAdapter } from './adapters/connect.ts';
import type { ConnectedAdapter } from './adapters/connect.ts';
import { adminJobs, adminRouter } from './admin/index.ts';
import { DEFAULT_TIMING } from './agent.ts';
import type { Agent, Timing } from './agent.ts';
import { auditJobs, createAuditTrail } from './audit/index.ts';
import { healthRouters } from './health/index.ts';
import { Worker } from './jobs/worker.ts';
import { AgentMetrics } from './metrics.ts';
import { createOutbound } from './outbound/guard.ts';
import { outboxJobs } from './outbox/index.ts';
import { forgetNonces } from './protocol/auth/signers.ts';
import { forgetKeys } from './protocol/forget-keys.ts';
import { mcpDoor, protocolRouter } from './protocol/index.ts';
import { listen } from './protocol/listener.ts';
import { assertSellable } from './sales/catalogue/problems.ts';
import { inventoryJobs } from './sales/catalogue/sync-inventory.ts';
import { reconcileJob } from './sales/reconcile/job.ts';
import { testController } from './sandbox/controller.ts';
import { sandbox } from './sandbox/index.ts';
import { openDatabase } from './store/database.ts';
import { previewRouter } from './tools/creatives/preview-route.ts';
import { featuresWith } from './tools/index.ts';

export interface AgentOptions {
  config: AgentConfig;
  credentials(this: void): Credentials;
  databaseUrl: string;
  directDatabaseUrl?: string;
  log: Logger;
  /** Left out: every interface. */
  host?: string;
  /** 0 takes any free port. */
  port: number;
  internalPort: number;
  timing?: Partial<Timing>;
  /**
   * How long `stop` goes on accepting calls while it is not ready, so that balancers forget the replica and
   * clients leave their kept-alive connections before any is closed under them.
   */
  drainMs?: number;
  /** Instead of the one that the configuration names. */
  adapter?: ConnectedAdapter;
}

export interface RunningAgent {
  agent: Agent;
  /** Where it listens, which behind an Ingress is not `agent.url`. */
  url: string;
  internalUrl: string;
  /** Drains calls and jobs in flight. */
  stop(this: void): Promise<void>;
}

const CALL_GRACE_MS = 12_000;
const JOB_GRACE_MS = 10_000;

export async function startAgent(options: AgentOptions): Promise<RunningAgent> {
  const { config, credentials, log, databaseUrl } = options;
  const { adapter, server: adServer } = options.adapter ?? (await connectAdapter(config));
  assertSellable(config, adapter);
  const [outside, inside] = [
    await listen(options.port, options.host),
    await listen(options.internalPort, options.host),
  ];
  const connections = openDatabase(databaseUrl, log);
  const [draining, closing] = [new AbortController(), new AbortController()];
  const audit = createAuditTrail();
  const features = featuresWith(testController);
  const jobs = [
    forgetKeys,
    forgetNonces,
    ...features.flatMap((feature) => feature.jobs ?? []),
    ...outboxJobs,
    ...auditJobs,
    ...adminJobs,
    ...inventoryJobs,
    reconcileJob,
  ];
  const worker = new Worker(jobs);
  const agent: Agent = {
    config,
    credentials,
    log,
    adapter,
    adServer,
    audit,
    timing: { ...DEFAULT_TIMING, ...options.timing },
    url: config.url?.replace(/\/+$/, '') ?? outside.url,
    db: connections.db,
    directDatabaseUrl: options.directDatabaseUrl ?? databaseUrl,
    metrics: new AgentMetrics(),
    jobs: worker,
    outbound: createOutbound(config.outbound),
    tools: new Map(features.flatMap(({ tools }) => tools.map((tool) => [tool.name, tool]))),
    sandbox,
    closing: closing.signal,
  };

  const stop = async (): Promise<void> => {
    draining.abort();
    outside.shedConnections();
    await sleep(options.drainMs ?? 0);
    closing.abort();
    await outside.close(CALL_GRACE_MS);
    await worker.stop(JOB_GRACE_MS);
    await audit.stop();
    await Promise.all([agent.outbound.close(), inside.close(1000), connections.pool.end()]);
  };

  worker.start(agent);
  audit.start(agent);
  try {
    const jobKinds = jobs.map(({ name }) => name);
    const health = healthRouters(agent, { connections, jobKinds, draining: draining.signal });
    outside.serve(
      agent,
      [protocolRouter(agent), health.publicRouter, previewRouter(agent), adminRouter(agent)],
      { path: '/mcp', serve: mcpDoor(agent) },
    );
    inside.serve(agent, [health.internalRouter]);
  } catch (error) {
    await stop();
    throw error;
  }
  return { agent, url: outside.url, internalUrl: inside.url, stop };
}
