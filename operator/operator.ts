import type { Logger } from '../telemetry/logger.ts';
import type { DatabaseServer } from './database/server.ts';
import type { HostClaims } from './hosts.ts';
import type { KubeClient } from './kube/client.ts';
import type { Notice } from './kube/events.ts';
import type { OperatorMetrics } from './metrics.ts';
import type { Fleet } from './rollout/fleet.ts';
import type { Settings } from './settings.ts';
import type { Caches } from './watch/caches.ts';
import type { Dependencies } from './watch/dependencies.ts';
import type { CachedTenant } from './watch/resources.ts';
import type { SecretReader } from './watch/secret-reader.ts';

/** What a replica has whether or not it leads. */
export interface Replica {
  settings: Settings;
  identity: string;
  log: Logger;
  metrics: OperatorMetrics;
}

/** What the leader reconciles with. */
export interface Operator extends Replica {
  client: KubeClient;
  caches: Caches;
  secrets: SecretReader;
  dependencies: Dependencies;
  hosts: HostClaims;
  fleet: Fleet;
  /** Left out when the chart names no server. */
  databases?: DatabaseServer;
  /** Records an event. Never fails: an event is not worth a retry. */
  announce(this: void, tenant: CachedTenant, notice: Notice): Promise<void>;
}
