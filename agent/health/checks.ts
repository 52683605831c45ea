import { schemaProblem } from '../../migrations/compatibility.ts';
import { useAdServer } from '../ad-server.ts';
import type { Agent } from '../agent.ts';
import { isAdapterError } from '../model/ad-server/errors.ts';
import type { Connections } from '../store/database.ts';
import { remembered, within } from './remembered.ts';

/** Resolves to what is wrong, or to nothing. */
export type Check = () => Promise<string | undefined>;

const DATABASE_LOST = 'The database is unavailable.';
const DATABASE_PATIENCE_MS = 4000;
const ADAPTER_PATIENCE_MS = 2000;
const ADAPTER_TIMEOUT_MS = 20_000;

/** Whether the database answers and has a schema that this release can use. */
export function databaseCheck({ log, metrics }: Agent, { pool }: Connections): Check {
  let last: string | undefined;
  return remembered(1000, async () => {
    let err: unknown;
    const asked = schemaProblem(pool).catch((error: unknown) => {
      err = error;
      return DATABASE_LOST;
    });
    const problem = await within(DATABASE_PATIENCE_MS, asked, () => DATABASE_LOST);
    metrics.databaseUp.set(Number(problem !== DATABASE_LOST));
    if (problem && problem !== last) log.fatal({ err }, problem);
    if (!problem && last) log.info('The database is usable again.');
    return (last = problem);
  });
}

/** Whether the ad server answers. It is asked seldom, because it has a quota; while it is slow, its last answer stands. */
export function adapterCheck(agent: Agent): Check {
  let last: string | undefined;
  const ask = remembered(agent.timing.pollMs * 10, async () => {
    try {
      const signal = AbortSignal.timeout(ADAPTER_TIMEOUT_MS);
      if (agent.adServer.checkConnection)
        await useAdServer(agent, 'checkConnection', { signal }, async (server, call) =>
          server.checkConnection?.(call),
        );
      last = undefined;
    } catch (err) {
      if (!last) agent.log.error({ err }, 'The ad server is unavailable.');
      // Only an adapter's own errors are written to be shown.
      last = `The ${agent.adapter.name} adapter is unavailable${isAdapterError(err) ? `: ${err.message.slice(0, 300)}` : '.'}`;
    }
    agent.metrics.adapterUp.set(Number(!last));
    return last;
  });
  return () => within(ADAPTER_PATIENCE_MS, ask(), () => last);
}
