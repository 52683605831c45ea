import { startAgent } from '../../agent/start.ts';
import type { AgentOptions } from '../../agent/start.ts';
import { generateSigningKey, hashToken } from '../../crds/credentials.ts';
import type { Credentials } from '../../crds/credentials.ts';
import { createLogger } from '../../telemetry/logger.ts';
import { buyerAt } from './buyer.ts';
import { createDatabase } from './database.ts';
import type { TestDatabase } from './database.ts';
import { testConfig } from './tenant.ts';
import type { TenantChanges } from './tenant.ts';
import { ADMIN_TOKEN, tokenOf } from './tokens.ts';

export { ADMIN_TOKEN, tokenOf };

const signingKey = generateSigningKey();

export interface TestAgentOptions extends TenantChanges, Pick<AgentOptions, 'timing' | 'adapter'> {
  /** Another agent's, for a second replica or a restart. It is then not dropped with this agent. */
  database?: TestDatabase;
}

/** A real agent in this process, on loopback and its own database. `call` and `refusal` are the advertiser acme's. */
export async function startTestAgent(options: TestAgentOptions = {}) {
  const config = testConfig(options);
  const database = options.database ?? (await createDatabase());
  const credentials: Credentials = {
    advertisers: config.advertisers.map(({ id }) => ({ advertiserId: id, hash: hashToken(tokenOf(id)) })),
    admin: [{ hash: hashToken(ADMIN_TOKEN) }],
    signingKeys: [signingKey],
  };
  const logs: any[] = [];
  const write = (line: string) => {
    logs.push(JSON.parse(line));
    if (logs.at(-1).level === 'error' || process.env.AVAILS_TEST_LOGS) process.stderr.write(line);
  };
  const running = await startAgent({
    config,
    credentials: () => credentials,
    databaseUrl: database.url,
    log: createLogger('debug', { write }),
    host: '127.0.0.1',
    port: 0,
    internalPort: 0,
    timing: { pollMs: 250, retryMs: 20, answerWithinMs: 30_000, ...options.timing },
    adapter: options.adapter,
  });
  let stopping: Promise<void> | undefined;
  const stop = () => (stopping ??= running.stop());
  const close = async () => {
    await stop();
    if (!options.database) await database.drop();
  };
  const as = (advertiser: string) => buyerAt(running.url, tokenOf(advertiser));
  const metrics = async () => (await fetch(`${running.internalUrl}/metrics`)).text();
  return {
    ...running,
    ...as('acme'),
    as,
    database,
    credentials,
    logs,
    metrics,
    stop,
    close,
    [Symbol.asyncDispose]: close,
  };
}

export type TestAgent = Awaited<ReturnType<typeof startTestAgent>>;
