import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import type { AgentConfig } from '../../crds/agent-config.ts';
import { migrateUp } from '../../migrations/runner.ts';
import { BUILT, podEnvironment, startReplica } from '../support/replica.ts';
import { query, withDatabase } from '../support/sql.ts';
import { startBalancer } from './balancer.ts';
import { TOKEN } from './tenant.ts';

const LOOPBACK_ONLY = `--import=${join(import.meta.dirname, 'loopback-only.ts')}`;
const SOURCE = join(import.meta.dirname, '../../cli/main.ts');

function onLog(entry: { level: string }) {
  if (entry.level === 'error') console.error(JSON.stringify(entry));
}

/** Two replicas on one new database, behind one URL. */
export async function startSeller(
  postgresUrl: string,
  configAt: (url: string) => AgentConfig,
  { fromSource }: { fromSource: boolean },
) {
  await using stack = new AsyncDisposableStack();
  const name = `conformance_${randomBytes(6).toString('hex')}`;
  await query(postgresUrl, `CREATE DATABASE ${name}`);
  stack.defer(async () => {
    await query(postgresUrl, `DROP DATABASE ${name} WITH (FORCE)`);
  });
  const databaseUrl = withDatabase(postgresUrl, name);
  await migrateUp(databaseUrl);
  const balancer = await startBalancer();
  stack.defer(balancer.close);
  const { variables } = stack.use(await podEnvironment(configAt(balancer.url), databaseUrl, () => TOKEN));
  const program = [LOOPBACK_ONLY, fromSource ? SOURCE : BUILT];
  while (balancer.ports.length < 2) {
    const { url } = stack.use(await startReplica(variables, { program, onLog }));
    balancer.ports.push(Number(new URL(url).port));
  }
  return Object.assign(stack.move(), { url: balancer.url });
}
