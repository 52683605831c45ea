import autocannon from 'autocannon';
import { order } from '../../support/buyer.ts';
import { HEADERS, isSuccess, median, memoryOf, newTenant, post, startBareExpress } from './rig.ts';
import { toolCallBody } from '../../support/mcp.ts';
import type { Figure } from './rig.ts';

const CONNECTIONS = 10;
const ROUNDS = 15;
const WARM_UP_SECONDS = 10;

const BRIEF = toolCallBody('get_products', {
  buying_mode: 'brief',
  brief: 'Display banners on the news front page',
});
const TOOLS = [
  { name: 'get_products', body: () => BRIEF, share: 3 },
  { name: 'create_media_buy', body: () => toolCallBody('create_media_buy', order()), share: 40 },
];

async function load(urls: string[], body: () => string, seconds: number) {
  const latencies: number[] = [];
  const fixed = body() === body();
  const run = autocannon({
    url: urls.map((url) => `${url}/mcp`),
    connections: CONNECTIONS,
    duration: seconds,
    method: 'POST',
    headers: HEADERS,
    body: body(),
    requests: fixed ? undefined : [{ setupRequest: (request: object) => ({ ...request, body: body() }) }],
    verifyBody: isSuccess,
  });
  run.on('response', (_client: unknown, _status: number, _bytes: number, ms: number) => latencies.push(ms));
  const { errors, non2xx, mismatches, duration } = await run;
  if (errors + non2xx + mismatches > 0)
    throw new Error(`Under load: ${errors} errors, ${non2xx} refusals, ${mismatches} failed calls.`);
  latencies.sort((a, b) => a - b);
  return {
    rate: latencies.length / duration,
    p50: latencies[latencies.length >> 1]!,
    p99: latencies[Math.floor(latencies.length * 0.99)]!,
  };
}

type Load = Awaited<ReturnType<typeof load>>;

const middle = (loads: Load[]) => loads.find(({ rate }) => rate === median(loads.map((each) => each.rate)))!;
const shown = ({ rate, p50, p99 }: Load) =>
  `${rate.toFixed(0)}/s, p50 ${p50.toFixed(1)} ms, p99 ${p99.toFixed(1)} ms`;

/** Each tool beside bare express returning the same bytes, in alternating rounds, and then the memory that it took. */
export async function measureThroughput(postgresUrl: string, seconds: number): Promise<Figure[]> {
  await using tenant = await newTenant(postgresUrl);
  await using agent = await tenant.start();
  const figures: Figure[] = [];
  for (const { name, body, share } of TOOLS) {
    await using bare = await startBareExpress(await post(agent.url, body()));
    const [ours, theirs] = [[] as Load[], [] as Load[]];
    await load([bare.url], body, WARM_UP_SECONDS);
    await load([agent.url], body, WARM_UP_SECONDS);
    for (let round = 0; round < ROUNDS; round++) {
      theirs.push(await load([bare.url], body, seconds));
      ours.push(await load([agent.url], body, seconds));
    }
    const [one, yardstick] = [middle(ours), middle(theirs)];
    // A shared machine changes speed from minute to minute, so only rounds that are neighbours are compared.
    const ratios = ours.map(({ rate }, round) => theirs[round]!.rate / rate);
    const ratio = median(ratios);
    await using second = await tenant.start();
    await load([second.url], body, WARM_UP_SECONDS);
    const gains: number[] = [];
    for (let round = 0; round < ROUNDS / 3; round++) {
      const alone = await load([agent.url], body, seconds);
      gains.push((await load([agent.url, second.url], body, seconds)).rate / alone.rate);
    }
    figures.push(
      {
        name: `${name}, share of bare express`,
        measured: `1/${ratio.toFixed(1)} (rounds from 1/${Math.min(...ratios).toFixed(1)} to 1/${Math.max(...ratios).toFixed(1)})`,
        target: `1/${share} or more`,
        met: ratio <= share,
      },
      { name: `${name}, one replica`, measured: shown(one) },
      {
        name: `${name}, two replicas`,
        measured: `${median(gains).toFixed(2)} times one`,
      },
      { name: `${name}, bare express`, measured: shown(yardstick) },
    );
  }
  const { peak } = memoryOf(agent.pid);
  return [
    ...figures,
    {
      name: 'Peak memory under both loads',
      measured: `${peak.toFixed(0)} MiB`,
      target: 'under 256 MiB',
      met: peak < 256,
    },
  ];
}
