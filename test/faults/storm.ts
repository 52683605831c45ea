import { setTimeout as sleep } from 'node:timers/promises';
import { migrateUp } from '../../migrations/runner.ts';
import type { Fault } from '../ad-servers/fake-server.ts';
import { startKevel } from '../ad-servers/kevel/fake.ts';
import { startOwnPostgres } from '../support/postgres.ts';
import { startReceiver } from '../support/receiver.ts';
import { podEnvironment, startReplica } from '../support/replica.ts';
import { query } from '../support/sql.ts';
import { testConfig } from '../support/tenant.ts';
import { adServerOf } from './ad-server.ts';
import { buyAndChange, buyScarce, readSpend } from './buyer.ts';
import type { Belief, Market } from './buyer.ts';
import { check, STUCK } from './check.ts';
import { randomStream } from './random.ts';
import type { Random } from './random.ts';
import { SAFEGUARDS } from './safeguards.ts';
import { SCARCE } from './scarce.ts';

const BUYERS = 20;
const TIMING = { leaseMs: 4000, pollMs: 300, retryMs: 100, answerWithinMs: 1500 };
const LONGEST_RUN_MS = 30 * 60_000;
const SETTLING_MS = 120_000;
/** Of every thousand requests to the ad server. */
const FAULTS: Fault[] = Object.entries({
  throttle: 10,
  failBefore: 10,
  failAfter: 10,
  dropAfter: 20,
  hangBefore: 1,
  hangAfter: 1,
}).flatMap(([fault, share]) => Array(share).fill(fault));

/** A buyer's endpoint that refuses one webhook in five. */
async function startFlakyReceiver(random: Random) {
  const announced = new Set<string>();
  const receiver = await startReceiver(({ json }) => {
    if (random.next() < 0.2) return 503;
    announced.add(json.task_id);
    return 200;
  });
  return { ...receiver, announced };
}

export interface Storm {
  seed: number;
  buys: number;
  without?: keyof typeof SAFEGUARDS;
}

/** Books on three replicas while they, PostgreSQL and the ad server fail, and then checks the invariant. */
export async function runStorm({ seed, buys, without }: Storm) {
  await using stack = new AsyncDisposableStack();
  const postgres = stack.use(await startOwnPostgres());
  const kevel = stack.use(await startKevel());
  const receiver = stack.use(await startFlakyReceiver(randomStream(seed, 'receiver')));
  await migrateUp(postgres.url);
  const { adapterConfig, secrets, tenant } = kevel.tenant;
  const config = testConfig({
    adapterConfig: { ...adapterConfig, sync: { deliveryCacheSeconds: 2 } },
    secrets,
    tenant: { products: [...tenant.products, SCARCE.product(kevel.harness.productSettings)] },
  });
  const pod = stack.use(await podEnvironment(config, postgres.url));
  const program = without && SAFEGUARDS[without];
  const launch = () =>
    startReplica(
      { ...pod.variables, AVAILS_TIMING: JSON.stringify(TIMING) },
      { program, onLog: (entry) => entry.msg === 'The agent crashed.' && crashes.push(entry.err.stack) },
    );
  const crashes: string[] = [];
  const replicas = await Promise.all([launch(), launch(), launch()]);
  stack.defer(async () => {
    await Promise.all(replicas.map(({ kill }) => kill()));
  });

  const counts = {
    changes: 0,
    deliveries: 0,
    adServerEdits: 0,
    soldOut: 0,
    retries: 0,
    kills: 0,
    databaseRestarts: 0,
    adServerFaults: 0,
  };
  const weather = randomStream(seed, 'ad server');
  kevel.faultFor = () => {
    kevel.requests.length = 0;
    const fault = FAULTS[weather.between(0, 999)];
    if (fault) counts.adServerFaults++;
    return fault;
  };

  const market: Market = {
    urls: () => replicas.map(({ url }) => url),
    webhookUrl: receiver.url,
    tasks: new Set(),
    adServer: adServerOf(kevel, postgres.url),
    counts,
    signal: AbortSignal.timeout(LONGEST_RUN_MS),
  };
  const [beliefs, refusals, chaos] = [[] as Belief[], [] as string[], randomStream(seed, 'chaos')];
  let [begun, havoc] = [0, Promise.resolve()];
  /** Struck by progress, not by the clock, so that a slow machine meets as many faults as a quick one. */
  const strike = (restartDatabase: boolean) => async () => {
    await sleep(chaos.between(0, 300));
    if (restartDatabase) {
      counts.databaseRestarts++;
      return postgres.restart();
    }
    const victim = chaos.between(0, replicas.length - 1);
    await replicas[victim]!.kill();
    replicas[victim] = await launch();
    counts.kills++;
  };
  const buyer = async () => {
    while (begun < buys) {
      const number = ++begun;
      if (number % 15 === 0) havoc = havoc.then(strike(number % 120 === 45));
      const [route, poNumber] = [randomStream(seed, `route ${number}`), `order-${number}`];
      const buying = SCARCE.isWantedBy(number)
        ? buyScarce(market, route, poNumber)
        : buyAndChange(market, randomStream(seed, `script ${number}`), route, poNumber);
      await buying.then(
        (belief) => belief && beliefs.push(belief),
        (error: Error) => refusals.push(`order-${number}: ${error.message}`),
      );
    }
  };
  await Promise.all(Array.from({ length: BUYERS }, buyer));
  await havoc;

  kevel.faultFor = undefined;
  const served = beliefs.filter(({ budgets }) =>
    [...budgets.keys()].some((id) => market.adServer.spentBy(id) > 0),
  );
  const spend = await readSpend(market, randomStream(seed, 'reports'), served);
  for (
    const until = Date.now() + SETTLING_MS;
    Date.now() < until && (await query(postgres.url, STUCK)).length > 0;
  )
    await sleep(250);
  const findings = await check({
    databaseUrl: postgres.url,
    kevel,
    beliefs,
    tasks: market.tasks,
    announced: receiver.announced,
    adServer: market.adServer,
    spend,
    scarcePlaces: SCARCE.soldOf(buys),
  });
  return {
    counts: { ...counts, tasks: market.tasks.size },
    findings: {
      'every sound request was carried out': refusals,
      'no replica crashed by itself': crashes,
      ...findings,
    },
  };
}
