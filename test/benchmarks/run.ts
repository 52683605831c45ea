// npm run bench -- [throughput] [rest] [lists] [memory] [operator] [--seconds N]
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startOwnPostgres } from '../support/postgres.ts';
import { measureLists } from './agent/lists.ts';
import { measureMemory } from './agent/memory.ts';
import { measureRest } from './agent/rest.ts';
import { measureThroughput } from './agent/throughput.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: 'string', default: '2' } },
});

const PARTS = {
  throughput: (url: string) => measureThroughput(url, Number(flags.seconds)),
  rest: measureRest,
  lists: measureLists,
  memory: (url: string) => measureMemory(url, 120 * Number(flags.seconds)),
};
// The memory and operator parts need root, so they run only when they are named.
const wanted = positionals.length > 0 ? positionals : ['throughput', 'rest', 'lists'];
const unknown = wanted.find((name) => !(name in PARTS) && name !== 'operator');
if (unknown) throw new Error(`There is no benchmark ${unknown}.`);

console.log(
  `${cpus().length} x ${cpus()[0]?.model}, Node ${process.version}\n\n| Figure | Measured | Target |\n|---|---|---|`,
);
for (const [name, measure] of Object.entries(PARTS)) {
  if (!wanted.includes(name)) continue;
  // PostgreSQL's own defaults, so every commit waits for the disk.
  await using postgres = await startOwnPostgres(
    name === 'rest' ? { shared_preload_libraries: 'pg_stat_statements' } : {},
  );
  for (const { name: figure, measured, target = '', met } of await measure(postgres.url)) {
    console.log(`| ${figure} | ${measured} | ${target}${met === false ? ': MISSED' : ''} |`);
  }
}
if (wanted.includes('operator'))
  execFileSync(process.execPath, [join(import.meta.dirname, 'operator.ts')], { stdio: 'inherit' });
