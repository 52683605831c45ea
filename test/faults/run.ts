// npm run test:faults -- [--seed N] [--buys N] [--short] [--without SAFEGUARD]
import { parseArgs } from 'node:util';
import { SAFEGUARDS } from './safeguards.ts';
import { runStorm } from './storm.ts';
import type { Storm } from './storm.ts';

const { values: flags } = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    buys: { type: 'string' },
    short: { type: 'boolean' },
    without: { type: 'string' },
  },
});
const [seed, buys] = [Number(flags.seed), Number(flags.buys ?? (flags.short ? 150 : 1000))];
const safeguards = Object.keys(SAFEGUARDS) as (keyof typeof SAFEGUARDS)[];
const without = safeguards.find((name) => name === flags.without);
if (flags.without && !without) throw new Error(`--without takes one of ${safeguards.join(', ')}.`);

/** Whether each clause held. */
async function report(storm: Storm) {
  console.log(`\n${storm.buys} buys, seed ${storm.seed}${storm.without ? `, without ${storm.without}` : ''}`);
  const { counts, findings } = await runStorm(storm);
  console.log(
    `  ${Object.entries(counts)
      .map(([name, count]) => `${name} ${count}`)
      .join(', ')}`,
  );
  return Object.entries(findings).map(([clause, faults]) => {
    console.log(
      `  ${faults.length === 0 ? 'holds ' : 'BROKEN'}  ${clause}${faults.length > 0 ? ` (${faults.length})` : ''}`,
    );
    for (const fault of faults.slice(0, 3)) console.log(`            ${fault}`);
    return faults.length === 0;
  });
}

const results = await report({ seed, buys, without });
if (!without) {
  // The checker is itself checked: with a safeguard cut out, it must find the damage.
  for (const safeguard of safeguards) {
    const noticed = (await report({ seed, buys: 120, without: safeguard })).includes(false);
    console.log(`  The checker ${noticed ? 'noticed, as it must' : 'DID NOT NOTICE'}.`);
    results.push(noticed);
  }
}
const failed = results.filter((held) => !held).length;
console.log(`\n${results.length - failed} passed, ${failed} failed`);
process.exit(failed === 0 ? 0 : 1);
