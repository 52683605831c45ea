import type { AgentConfig } from '../../../crds/agent-config.ts';
import { createDatabase } from '../../support/database.ts';
import { podEnvironment, startReplica } from '../../support/replica.ts';
import type { TenantChanges } from '../../support/tenant.ts';
import type { Build } from './build.ts';

const TIMING = { pollMs: 250, retryMs: 100, answerWithinMs: 3000 };

/** One tenant's database and credentials, on which any build can run what the operator would. */
export async function tenantPods(changes: TenantChanges) {
  const stack = new AsyncDisposableStack();
  const database = stack.use(await createDatabase({ empty: true }));
  // As on a cluster, the agents have only the rights that the last migration gave them.
  const role = `${database.name}_agent`;
  await database.query(`CREATE ROLE ${role} LOGIN PASSWORD 'test'`);
  stack.defer(async () => {
    await database.query(`DROP OWNED BY ${role}; DROP ROLE ${role}`);
  });
  const agentUrl = Object.assign(new URL(database.url), { username: role, password: 'test' }).href;
  const environments = new Map<Build, Record<string, string>>();

  /** Each build's pods get the configuration that its own operator would write, and all share the credentials. */
  async function environmentOf(build: Build) {
    if (!environments.has(build)) {
      const config: AgentConfig = await build.evaluate(
        'test/support/tenant.ts',
        `it.testConfig(${JSON.stringify(changes)})`,
      );
      const { variables } = stack.use(await podEnvironment(config, agentUrl));
      const [first = variables] = environments.values();
      const { AVAILS_CONFIG } = variables;
      environments.set(build, { ...first, AVAILS_CONFIG, AVAILS_TIMING: JSON.stringify(TIMING) });
    }
    return environments.get(build)!;
  }

  return {
    database,
    environmentOf,
    migrate: (build: Build) =>
      build.avails('migrate', 'up', '--database-url', database.url, '--agent-role', role),
    start: async (build: Build, ...nodeArguments: string[]) =>
      stack.use(
        await startReplica(await environmentOf(build), { program: [...nodeArguments, build.program] }),
      ),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

export type TenantPods = Awaited<ReturnType<typeof tenantPods>>;
