import { fork } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import type { AgentConfig } from '../../crds/agent-config.ts';
import { generateSigningKey, hashToken } from '../../crds/credentials.ts';
import { migrateUp } from '../../migrations/runner.ts';
import { query, withDatabase } from '../support/sql.ts';
import { startBalancer } from './balancer.ts';
import { TOKENS } from './tenant.ts';

/** Two replicas on one new database, behind one URL. */
export async function startSeller(
  postgresUrl: string,
  configAt: (url: string) => AgentConfig,
  _fromSource: boolean,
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
  const credentials = {
    advertisers: Object.entries(TOKENS).map(([advertiserId, token]) => ({
      advertiserId,
      hash: hashToken(token),
    })),
    admin: [],
    signingKeys: [generateSigningKey()],
  };
  const startReplica = async () => {
    const child = fork(
      join(import.meta.dirname, 'replica.ts'),
      [JSON.stringify({ config: configAt(balancer.url), credentials, databaseUrl })],
      {
        execArgv: ['--import', join(import.meta.dirname, 'loopback-only.ts')],
      },
    );
    const exited = once(child, 'exit');
    stack.defer(async () => {
      child.kill();
      await exited;
    });
    const [port] = await Promise.race([
      once(child, 'message'),
      exited.then(() => Promise.reject(new Error('A replica exited.'))),
    ]);
    balancer.ports.push(port);
  };
  await Promise.all([startReplica(), startReplica()]);
  return Object.assign(stack.move(), { url: balancer.url });
}
