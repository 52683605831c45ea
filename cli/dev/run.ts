import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { connectAdapter } from '../../agent/adapters/connect.ts';
import { startAgent } from '../../agent/start.ts';
import { createLogger } from '../../telemetry/logger.ts';
import { startTracing } from '../../telemetry/tracing.ts';
import { loadResources } from '../files/load.ts';
import { stopSignal } from '../signals.ts';
import { announcement } from './announce.ts';
import type { ServedTenant } from './announce.ts';
import { embeddedDatabases, givenDatabases } from './databases.ts';
import { freePort, LOOPBACK } from './free-port.ts';
import { keysOf } from './keyring.ts';
import { resolveTenants } from './tenants.ts';

export interface DevFlags {
  port?: number;
  dataDir: string;
  databaseUrl?: string;
  json?: boolean;
}

function examplePath(): string {
  const built = join(import.meta.dirname, 'example-tenant.yaml');
  return existsSync(built) ? built : join(import.meta.dirname, '../../examples/tenant.yaml');
}

/** Tenants take consecutive ports. The usual ones give way when taken; one that was asked for does not. */
async function portsFor(
  asked: number | undefined,
  index: number,
): Promise<{ port: number; internalPort: number }> {
  if (asked === undefined) {
    const [port = 0, internalPort = 0] = await Promise.all(
      [8080, 9090].map((usual) => freePort(usual + index).catch(() => 0)),
    );
    return { port, internalPort };
  }
  if (asked === 0) return { port: 0, internalPort: 0 };
  const port = await freePort(asked + index).catch((cause: NodeJS.ErrnoException) => {
    const reason = cause.code === 'EADDRINUSE' ? 'is in use' : `cannot be used (${cause.code})`;
    throw new Error(`Port ${asked + index} ${reason}. Give another --port, or 0 for any free one.`, {
      cause,
    });
  });
  return { port, internalPort: 0 };
}

async function serve(paths: string[], flags: DevFlags): Promise<void> {
  const dataDir = resolve(flags.dataDir);
  const resolved = resolveTenants(await loadResources(paths.length > 0 ? paths : [examplePath()]));
  // Before PostgreSQL starts, so that a bad setting is reported at once.
  const tenants = await Promise.all(
    resolved.map(async (tenant) => ({ ...tenant, adapter: await connectAdapter(tenant.config) })),
  );
  const stopping = stopSignal();
  await using running = new AsyncDisposableStack();
  running.defer(await startTracing('avails-agent'));
  const databases = flags.databaseUrl
    ? givenDatabases(flags.databaseUrl, tenants.length)
    : await embeddedDatabases(dataDir, tenants.length);
  running.defer(databases.stop);

  const served: ServedTenant[] = [];
  for (const [index, tenant] of tenants.entries()) {
    const { config, adapter } = tenant;
    const { credentials, adminToken, tokens } = keysOf(dataDir, tenant);
    const { url, internalUrl, stop } = await startAgent({
      config,
      adapter,
      credentials: () => credentials,
      databaseUrl: await databases.prepare(tenant.key),
      log: createLogger(config.logLevel, process.stderr).child({ tenant: config.name }),
      host: LOOPBACK,
      ...(await portsFor(flags.port, index)),
    });
    running.defer(stop);
    served.push({ name: config.name, url, metricsUrl: `${internalUrl}/metrics`, adminToken, tokens });
  }
  console.log(flags.json ? JSON.stringify({ tenants: served }) : announcement(served, dataDir));
  await stopping;
}

export async function runDev(paths: string[], flags: DevFlags): Promise<void> {
  await serve(paths, flags);
  // A custom adapter may hold a timer or a socket open.
  process.exit(0);
}
