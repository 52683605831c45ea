import type { AgentConfig } from '../crds/agent-config.ts';
import type { Credentials } from '../crds/credentials.ts';
import type { Logger } from '../telemetry/logger.ts';
import type { AgentMetrics } from './metrics.ts';
import type { Adapter, AdServer } from './model/ad-server/contract.ts';
import type { AuditTrail } from './model/audit.ts';
import type { JobQueue } from './model/job.ts';
import type { Outbound } from './outbound/guard.ts';
import type { Database } from './store/database.ts';

/** Waits that tests and benchmarks shorten. */
export interface Timing {
  /** How long a caller waits for the ad server before it is given a task. */
  answerWithinMs: number;
  /** How long a job stays with a replica that has stopped renewing it. */
  leaseMs: number;
  /** How often an idle replica looks for jobs. */
  pollMs: number;
  /** The first retry of a job. Each further one waits twice as long. */
  retryMs: number;
}

export const DEFAULT_TIMING: Timing = { answerWithinMs: 8000, leaseMs: 20_000, pollMs: 5000, retryMs: 1000 };

/** What a sandbox does in its own way. Each module adds what it asks for, by augmenting this; `sandbox/` answers. */
export interface Sandbox {}

/** What one replica's code depends on. Passed as the first argument; nothing here is global. */
export interface Agent {
  config: AgentConfig;
  timing: Timing;
  /** The origin at which buyers reach this agent, with no trailing slash. */
  url: string;
  /** The current ones: call it each time. */
  credentials(this: void): Credentials;
  db: Database;
  /** Reaches PostgreSQL without a pooler, for LISTEN. */
  directDatabaseUrl: string;
  log: Logger;
  metrics: AgentMetrics;
  audit: AuditTrail<Database>;
  jobs: JobQueue<Database>;
  outbound: Outbound;
  adapter: Adapter;
  /** Call it through `useAdServer`. */
  adServer: AdServer;
  /** Asked only about a sandbox's buyer. */
  sandbox: Sandbox;
  /** Aborted when the replica begins to shut down. */
  closing: AbortSignal;
}

/** Gives each agent its own instance of something, such as a cache, made on first use. */
export function perAgent<T>(create: (agent: Agent) => T): (agent: Agent) => T {
  const instances = new WeakMap<Agent, T>();
  return (agent) => {
    if (!instances.has(agent)) instances.set(agent, create(agent));
    return instances.get(agent) as T;
  };
}
