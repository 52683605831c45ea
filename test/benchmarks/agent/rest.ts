import { setTimeout as sleep } from 'node:timers/promises';
import { query } from '../../support/sql.ts';
import { median, memoryOf, newTenant, startBareExpress } from './rig.ts';
import type { Figure } from './rig.ts';

const STARTS = 5;
const IDLE_SECONDS = 60;
/** As the kubelet probes and Prometheus scrapes. */
const PROBE_SECONDS = 5;

type Tenant = Awaited<ReturnType<typeof newTenant>>;

async function measureStart(tenant: Tenant): Promise<Figure> {
  const [ours, theirs] = [[] as number[], [] as number[]];
  for (let run = 0; run < STARTS; run++) {
    await using bare = await startBareExpress('{}');
    theirs.push(bare.startMs);
    const began = performance.now();
    await using agent = await tenant.start();
    while (!(await fetch(`${agent.internalUrl}/readyz`)).ok) await sleep(5);
    ours.push(performance.now() - began);
  }
  const ratio = median(ours) / median(theirs);
  return {
    name: 'Time to ready',
    measured: `${ratio.toFixed(1)} times bare express (${median(ours).toFixed(0)} ms)`,
    target: '10 times or less',
    met: ratio <= 10,
  };
}

/** How an agent starts, and what it costs while nobody calls. */
export async function measureRest(postgresUrl: string): Promise<Figure[]> {
  await using tenant = await newTenant(postgresUrl);
  const start = await measureStart(tenant);
  await query(postgresUrl, 'CREATE EXTENSION IF NOT EXISTS pg_stat_statements');
  await using agent = await tenant.start();
  await sleep(5000);
  await query(postgresUrl, 'SELECT pg_stat_statements_reset()');
  for (let second = 0; second < IDLE_SECONDS; second += PROBE_SECONDS) {
    for (const path of second % 15 === 0 ? ['readyz', 'livez', 'metrics'] : ['readyz', 'livez'])
      await (await fetch(`${agent.internalUrl}/${path}`)).text();
    await sleep(PROBE_SECONDS * 1000);
  }
  const [{ calls }] = await query(
    postgresUrl,
    'SELECT sum(calls)::int AS calls FROM pg_stat_statements JOIN pg_database ON oid = dbid WHERE datname = $1',
    [tenant.name],
  );
  const [perSecond, { now }] = [calls / IDLE_SECONDS, memoryOf(agent.pid)];
  return [
    start,
    { name: 'Idle memory', measured: `${now.toFixed(0)} MiB`, target: 'under 120 MiB', met: now < 120 },
    {
      name: 'Idle queries, probed and scraped',
      measured: `${perSecond.toFixed(2)} a second`,
      target: 'under 1 a second',
      met: perSecond < 1,
    },
  ];
}
