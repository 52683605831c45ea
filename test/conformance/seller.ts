import { randomBytes } from 'node:crypto';
import { mkdtempDisposable, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { AgentConfig } from '../../crds/agent-config.ts';
import { generateSigningKey, hashToken } from '../../crds/credentials.ts';
import { migrateUp } from '../../migrations/runner.ts';
import { query, withDatabase } from '../support/sql.ts';
import { ADMIN_TOKEN } from './approver.ts';
import { startBalancer } from './balancer.ts';
import { startReplica } from './replica.ts';
import { TOKEN } from './tenant.ts';

const credentials = {
  advertisers: [{ advertiserId: 'sandbox', hash: hashToken(TOKEN) }],
  admin: [{ hash: hashToken(ADMIN_TOKEN) }],
  signingKeys: [generateSigningKey()],
};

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
  const balancer = await startBalancer();
  stack.defer(balancer.close);
  const { path } = stack.use(await mkdtempDisposable(join(tmpdir(), 'avails-seller-')));
  const environment = {
    DATABASE_URL: withDatabase(postgresUrl, name),
    AVAILS_CONFIG: join(path, 'config.json'),
    AVAILS_CREDENTIALS: join(path, 'credentials.json'),
  };
  await migrateUp(environment.DATABASE_URL);
  await writeFile(environment.AVAILS_CONFIG, JSON.stringify(configAt(balancer.url)));
  await writeFile(environment.AVAILS_CREDENTIALS, JSON.stringify(credentials));
  const replicas = [1, 2].map(() => stack.use(startReplica(environment, fromSource)));
  balancer.ports.push(...(await Promise.all(replicas.map(({ port }) => port))));
  return Object.assign(stack.move(), { url: balancer.url });
}
