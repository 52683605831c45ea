// npm run test:lives -- [--seed N] [--steps N] [--adapter NAME] [--life N] [--against COMMIT] [--survey]
import { fork } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { testPostgres } from '../support/postgres.ts';
import { query, withDatabase } from '../support/sql.ts';
import { AD_SERVERS } from './ad-servers/index.ts';
import type { AdapterName } from './ad-servers/index.ts';
import type { Life } from './life.ts';
import { CHECKS } from './oracle/index.ts';
import { checkOut, migrate } from './sources.ts';
import type { Assignment } from './worker.ts';

const { values: flags } = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    steps: { type: 'string', default: '3000' },
    adapter: { type: 'string', multiple: true, default: Object.keys(AD_SERVERS) },
    life: { type: 'string' },
    against: { type: 'string' },
    survey: { type: 'boolean', default: false },
  },
});

function wholeNumber(name: 'seed' | 'steps' | 'life') {
  if (!/^[1-9]\d*$/.test(flags[name] ?? '')) throw new Error(`--${name} takes a whole number from 1.`);
  return Number(flags[name]);
}

if (flags.adapter.some((name) => !Object.hasOwn(AD_SERVERS, name)))
  throw new Error(`--adapter takes one of ${Object.keys(AD_SERVERS).join(', ')}.`);
const adapters = [...new Set(flags.adapter)] as AdapterName[];
const seed = wholeNumber('seed');
const share =
  flags.life === undefined
    ? { firstLife: 1, steps: Math.ceil(wholeNumber('steps') / adapters.length) }
    : { firstLife: wholeNumber('life'), steps: 1 };

async function liveAll() {
  await using sources = await checkOut(flags.against);
  await using postgres = await testPostgres();
  const template = `lives_${randomBytes(4).toString('hex')}`;
  await query(postgres.url, `CREATE DATABASE ${template}`);
  await migrate(sources.path, withDatabase(postgres.url, template));
  const lives = new Map(adapters.map((adapter) => [adapter, [] as Life[]]));
  const began = performance.now();
  const exits = await Promise.all(
    adapters.map(async (adapter) => {
      const assignment: Assignment = {
        root: sources.path,
        postgresUrl: postgres.url,
        template,
        adapter,
        seed,
        goOn: flags.survey,
        ...share,
      };
      const worker = fork(join(import.meta.dirname, 'worker.ts'), [JSON.stringify(assignment)]);
      worker.on('message', (life: Life) => lives.get(adapter)!.push(life));
      const [code] = await once(worker, 'close');
      return code;
    }),
  );
  await query(postgres.url, `DROP DATABASE ${template}`);
  return {
    lives,
    crashed: exits.filter((code) => code !== 0).length,
    seconds: (performance.now() - began) / 1000,
  };
}

function tell({ adapter, number, words, faults }: Life) {
  console.log(
    `\nnpm run test:lives -- --seed ${seed} --adapter ${adapter} --life ${number}${flags.against ? ` --against ${flags.against}` : ''}`,
  );
  for (const line of words) console.log(`  ${line}`);
  for (const { check, step, text } of faults) console.log(`  FAIL at step ${step}. ${check}: ${text}`);
}

const stepsIn = (lives: Life[]) => lives.reduce((total, { steps }) => total + steps, 0);

const { lives, crashed, seconds } = await liveAll();
const all = [...lives.values()].flat();
const failed = all.filter(({ faults }) => faults.length > 0);
const found = all.flatMap((life) =>
  life.faults.map((fault) => {
    const before = lives.get(life.adapter)!.filter(({ number }) => number < life.number);
    return { ...fault, life, after: stepsIn(before) + fault.step };
  }),
);
const byCheck = Map.groupBy(
  found.toSorted((a, b) => a.after - b.after),
  ({ check }) => check,
);

// One life for each broken check: the one that breaks it soonest.
const shortest = [...byCheck.values()].map((faults) => faults.toSorted((a, b) => a.step - b.step)[0]!.life);
for (const life of flags.life ? all : flags.survey ? [] : new Set(shortest)) tell(life);
console.log();
for (const check of new Set([...CHECKS, ...byCheck.keys()])) {
  const faults = byCheck.get(check) ?? [];
  console.log(
    `${faults.length > 0 ? 'BROKEN' : 'holds '}  ${check}${faults.length > 0 ? ` (${faults.length})` : ''}`,
  );
  for (const [adapter, [first]] of Map.groupBy(faults, ({ life }) => life.adapter))
    console.log(
      `          ${adapter}, after ${first!.after} steps (life ${first!.life.number}, step ${first!.step}): ${first!.text}`,
    );
}
const steps = stepsIn(all);
console.log(
  `\nSeed ${seed}: ${steps} steps in ${all.length} lives, ${Math.round(steps / seconds)} steps a second.`,
);
console.log(`${all.length - failed.length} passed, ${failed.length + crashed} failed`);
process.exit(failed.length + crashed === 0 ? 0 : 1);
