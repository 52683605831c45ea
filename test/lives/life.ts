import { randomStream } from '../faults/random.ts';
import { tokenOf } from '../support/tokens.ts';
import type { AdapterName } from './ad-servers/index.ts';
import { DAY, HOUR, MINUTE, spoken, ZONES } from './days.ts';
import { bodyOf, observe } from './observe.ts';
import { judge } from './oracle/index.ts';
import { inCurrency, restartWith, touch, unfinished } from './scene.ts';
import type { Scene, Step } from './scene.ts';
import { PRODUCTS } from './settings.ts';
import type { Settings } from './settings.ts';
import { endOutage, passUntil, setOutage, sweep } from './steps/ad-server.ts';
import { read } from './steps/buyers.ts';
import { comeBack } from './steps/configuration.ts';
import { anyStep } from './steps/index.ts';
import { decide, handOff } from './steps/staff.ts';
import { isOpen, packagesOf } from './story.ts';
import type { Buyer, Story } from './story.ts';
import { noteStretch } from './traffic.ts';

const STEPS_IN_A_LIFE = 40;
/** A restart costs as much as ten steps. So these begin with the same settings, and only the last changes any. */
const LIVES_ON_ONE_START = 3;
/** Later than any real date on which this runs, since PostgreSQL keeps real time. */
const EPOCH = Date.UTC(2100, 0, 1, 14);
/** Longer than any life, and no multiple of a week or a year. */
const BETWEEN_LIVES = 257 * DAY;
const BETWEEN_STEPS = 5 * MINUTE;
/** A stop may wait for a failing change to be given up, which takes a few tries within seconds. */
const TRIES_FOR_A_STOP = 8;

export interface Fault {
  check: string;
  text: string;
  step: number;
}

export interface Life {
  adapter: AdapterName;
  number: number;
  steps: number;
  /** The first of each check. */
  faults: Fault[];
  words: string[];
}

export type Stage = Pick<Scene, 'seller' | 'server' | 'clock'> & { adapter: AdapterName; hasLimits: boolean };

function firstSettings(seed: number, adapter: AdapterName, number: number): Settings {
  const first = number - ((number - 1) % LIVES_ON_ONE_START);
  const random = randomStream(seed, `${adapter} settings ${first}`);
  const currency = random.pick(['USD', 'USD', 'USD', 'JPY'] as const);
  return {
    adapter,
    currency,
    dryRun: false,
    timeZone: random.pick(ZONES),
    reviewAbove: inCurrency(currency, 10_000),
    reviewsCreatives: random.next() < 0.25,
    advertisers: Array.from({ length: LIVES_ON_ONE_START }, (_, index) => `acme-${first + index}`),
    creditLimit: inCurrency(currency, random.pick([15_000, 30_000, 1e6])),
    prices: Object.fromEntries(PRODUCTS.map(({ id, price }) => [id, inCurrency(currency, price)])),
    expiries: {},
  };
}

/** All that happens in a life follows from the seed, the adapter and its number. */
async function setScene(
  { adapter, hasLimits, ...stage }: Stage,
  seed: number,
  number: number,
): Promise<Scene> {
  const random = randomStream(seed, `${adapter} ${number}`);
  const [acme, rival] = [`acme-${number}`, `rival-${number}`];
  const story: Story = {
    adapter,
    hasLimits,
    byHand: stage.server.enter !== undefined,
    settings: firstSettings(seed, adapter, number),
    step: 0,
    now: EPOCH + number * BETWEEN_LIVES,
    buys: [],
    requests: [],
    waiting: [],
    lines: [],
    busy: false,
    readings: [],
    approvedCreatives: new Set(),
  };
  const earlierLines = new Set(stage.server.lines(new Set()).map(({ id }) => id));
  const scene: Scene = {
    ...stage,
    story,
    random,
    earlierLines,
    restarts: number % LIVES_ON_ONE_START === 0,
    buyers: [],
    touched: new Set(),
    seen: new Map(),
    creatives: [],
  };
  stage.clock.moveTo(story.now);
  setOutage(scene);
  await restartWith(scene, {});
  bodyOf(await stage.seller.admin('POST /advertisers', { id: rival, name: rival }));
  const { token } = bodyOf(await stage.seller.admin(`POST /advertisers/${rival}/tokens`, {}));
  const buyer = (name: string, advertiser: string, own: string): Buyer => ({
    name,
    advertiser,
    token: own,
    account: { brand: { domain: `${name}.example` }, operator: 'agency.example' },
  });
  scene.buyers.push(
    buyer('acme-east', acme, tokenOf(acme)),
    buyer('acme-west', acme, tokenOf(acme)),
    buyer('rival', rival, token),
  );
  return scene;
}

function beginStep({ story, clock, touched, server }: Scene) {
  for (const pkg of packagesOf(story)) {
    pkg.was = pkg.shown;
    noteStretch(pkg, story.now, story.now + BETWEEN_STEPS);
  }
  for (const buy of story.buys) buy.wasStatus = buy.status;
  Object.assign(story, { step: story.step + 1, readings: [], swept: false, library: undefined });
  clock.moveTo((story.now += BETWEEN_STEPS));
  touched.clear();
  if (server.api) server.api.fake.requests.length = 0;
}

/** Each step gives a failed job one more try. */
async function retry(scene: Scene, calls: number) {
  const { story, seller, clock } = scene;
  if (seller.calls() > calls) await seller.settle();
  const stopping =
    story.requests.some((request) => request.isStop && isOpen(request)) ||
    packagesOf(story).some(({ buy, stopped }) => (buy.held || buy.canceledByStaff) && !stopped);
  const tries =
    stopping && story.outage !== 'everything' && story.outage !== 'throttle' ? TRIES_FOR_A_STOP : 1;
  for (let left = tries; left > 0 && (await seller.retry()); left--) {
    clock.skip(5000);
    touch(scene, unfinished(scene));
  }
}

function outcomesOf({ requests, step }: Story) {
  return requests.flatMap(({ number, outcome, buy, body }) => {
    if (outcome?.step !== step) return [];
    const { error } = outcome;
    return `request ${number} ${error ? `fails, ${error.code}: ${error.message}` : body.brand ? `is ${buy!.label}` : 'is done'}`;
  });
}

/** Lets everything come to rest, and every flight end, so that the last figures can be held against all that was served. */
function* ending(scene: Scene): Generator<Step> {
  const { story } = scene;
  if (story.outage) yield endOutage;
  if (story.settings.dryRun || story.settings.adapter !== story.adapter) yield comeBack;
  for (let left = 60; left > 0 && story.waiting[0]; left--) {
    const [first] = story.waiting;
    yield first.kind === 'handOff' && story.byHand ? handOff : () => decide(scene, first, false);
  }
  yield sweep;
  const ends = [...unfinished(scene).map(({ end }) => end), ...story.lines.map(({ end }) => end)];
  yield () => passUntil(scene, Math.max(story.now, ...ends) + HOUR);
  yield sweep;
  yield async () => {
    await Promise.all(story.buys.map((buy) => read(scene, buy)));
    story.ended = true;
    return 'The buyers read every report';
  };
}

/** Stops at the first step that breaks a rule, unless it is to `goOn`. */
export async function live(stage: Stage, seed: number, number: number, goOn: boolean) {
  const scene = await setScene(stage, seed, number);
  const { story } = scene;
  const { currency, timeZone, reviewsCreatives, reviewAbove, creditLimit } = story.settings;
  const words = [JSON.stringify({ currency, timeZone, reviewsCreatives, reviewAbove, creditLimit })];
  const faults: Fault[] = [];
  const steps = function* () {
    while (story.step < STEPS_IN_A_LIFE) yield anyStep;
    yield* ending(scene);
  };
  try {
    for (const step of steps()) {
      beginStep(scene);
      const [began, calls] = [story.now, scene.seller.calls()];
      const said = await step(scene);
      await retry(scene, calls);
      await observe(scene, scene.seller.calls() > calls);
      words.push(
        `${String(story.step).padStart(3)}  ${spoken(began)}  ${[said ?? 'Nothing happens', ...outcomesOf(story)].join(' → ')}`,
      );
      if (process.env.AVAILS_TEST_LOGS) console.error(words.at(-1), '\n', stateOf(story));
      for (const fault of judge(story))
        if (!faults.some(({ check }) => check === fault.check)) faults.push({ ...fault, step: story.step });
      if (faults.length > 0 && !goOn) break;
    }
  } catch (error) {
    faults.push({ check: 'The agent answers', text: String((error as Error).stack), step: story.step });
  }
  return { life: { adapter: stage.adapter, number, steps: story.step, faults, words } satisfies Life, story };
}

/** For whoever reads the logs of a replay. */
function stateOf(story: Story) {
  const times = (key: string, value: any) =>
    /^(start|end)$/.test(key) ? spoken(value) : key === 'packageId' ? undefined : value;
  return packagesOf(story)
    .map(
      ({ label, buy, shown, line }) =>
        `     ${label} ${buy.status} ${JSON.stringify({ shown, line }, times).replaceAll('"', '')}`,
    )
    .join('\n ');
}
