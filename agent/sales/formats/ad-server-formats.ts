import type { FormatSpec } from '../../../crds/tenant/product.ts';
import { useAdServer } from '../../ad-server.ts';
import { perAgent } from '../../agent.ts';
import type { Agent } from '../../agent.ts';

const FRESH_MS = 600_000;
const RETRY_MS = 30_000;
const WAIT_MS = 5000;

const cacheOf = perAgent((): { until: number; formats?: Promise<FormatSpec[] | undefined> } => ({
  until: 0,
}));

/** The formats that the ad server defines. Nothing when it cannot be asked, and never could. */
export function adServerFormats(agent: Agent): Promise<FormatSpec[] | undefined> {
  if (!agent.adServer.listFormats) return Promise.resolve([]);
  const cache = cacheOf(agent);
  const earlier = cache.formats;
  if (earlier && Date.now() < cache.until) return earlier;
  cache.until = Date.now() + FRESH_MS;
  cache.formats = useAdServer(
    agent,
    'listFormats',
    { signal: AbortSignal.timeout(WAIT_MS) },
    async (server, call) => server.listFormats?.(call),
  ).catch((err: unknown) => {
    agent.log.warn({ err }, "The ad server's formats could not be read.");
    cache.until = Date.now() + RETRY_MS;
    return earlier;
  });
  return cache.formats;
}
