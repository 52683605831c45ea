import { once } from 'node:events';
import { createServer } from 'node:http';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import express from 'express';
import type { Express, Router } from 'express';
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
import { forgetKeys } from './jobs/forget-keys.ts';
import { inventoryJobs } from './jobs/sync-inventory.ts';
import { Worker } from './jobs/worker.ts';
import { AgentMetrics } from './metrics.ts';
import { createOutbound } from './outbound/guard.ts';
import { outboxJobs } from './outbox/index.ts';
import { protocolRouter } from './protocol/index.ts';
import { openDatabase } from './store/database.ts';
import { FEATURES } from './tools/index.ts';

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

const JOB_GRACE_MS = 10_000;

async function listen(port: number, host: string | undefined): Promise<{ server: Server; url: string }> {
  const server = createServer().listen(port, host);
  await once(server, 'listening');
  return { server, url: `http://${host ?? 'localhost'}:${(server.address() as AddressInfo).port}` };
}

const app = (...routers: Router[]): Express => express().disable('x-powered-by').disable('etag').use(routers);

export async function startAgent(options: AgentOptions): Promise<RunningAgent> {
  const { config, credentials, log, databaseUrl } = options;
  const { adapter, server: adServer } = options.adapter ?? (await connectAdapter(config));
  const [outside, inside] = [
    await listen(options.port, options.host),
    await listen(options.internalPort, options.host),
  ];
  const connections = openDatabase(databaseUrl, log);
  const closing = new AbortController();
  const audit = createAuditTrail();
  const worker = new Worker([
    forgetKeys,
    ...FEATURES.flatMap(({ jobs = [] }) => jobs),
    ...outboxJobs,
    ...auditJobs,
    ...adminJobs,
    ...inventoryJobs,
  ]);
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
    closing: closing.signal,
  };
  worker.start(agent);
  audit.start(agent);
  const health = healthRouters(agent, connections);
  outside.server.on('request', app(protocolRouter(agent), health.publicRouter, adminRouter(agent)));
  inside.server.on('request', app(health.internalRouter));

  const stop = async (): Promise<void> => {
    closing.abort();
    await outside.server[Symbol.asyncDispose]();
    await worker.stop(JOB_GRACE_MS);
    await audit.stop();
    await Promise.all([agent.outbound.close(), inside.server[Symbol.asyncDispose](), connections.pool.end()]);
  };
  return { agent, url: outside.url, internalUrl: inside.url, stop };
}
