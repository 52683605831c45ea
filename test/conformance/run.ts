// Runs AdCP's storyboards against two replicas on one database. docs/conformance.md describes the flags.
// oxlint-disable-next-line import/no-unassigned-import
import './loopback-only.ts';
import { parseArgs } from 'node:util';
import { testPostgres } from '../support/postgres.ts';
import type { Score, Suite } from './assess.ts';
import baseline from './baseline.json' with { type: 'json' };

import { runSuite } from './suite.ts';

const { values: flags } = parseArgs({
  options: {
    storyboards: { type: 'string' },
    protocol: { type: 'string' },
    version: { type: 'string' },
    source: { type: 'boolean', default: false },
    'as-shipped': { type: 'boolean', default: false },
    skipped: { type: 'boolean', default: false },
    report: { type: 'string' },
  },
});
const chosen = flags.storyboards?.split(',');

/** Steps that fail through a fault of the runner's. They are shown, and counted apart. docs/conformance.md has the evidence. */
const EXCEPTED: Record<string, RegExp> = {
  'media_buy_seller/dependency_impairment_audience':
    /^get_buy_impaired \(get_media_buys\): impairment\.coherence/,
  'media_buy_seller/canonical_formats': /^get_seeded_divergent_product .*Unknown method: initialize/,
  // Only in 3.0: in 3.1 the runner skips these, for want of a governance agent.
  'media_buy_seller/governance_denied': /^create_media_buy_denied /,
  'media_buy_seller/governance_denied_recovery': /^create_media_buy_denied /,
};

const isExcepted = (id: string, reason: string) =>
  !flags['as-shipped'] && EXCEPTED[id]?.test(reason) === true;

function print(scores: Map<string, Score>) {
  for (const [id, { passed, failed, skipped }] of scores) {
    if (chosen || failed.length > 0 || (flags.skipped && skipped.length > 0))
      console.log(`  ${id}: ${passed} passed, ${failed.length} failed, ${skipped.length} skipped`);
    for (const reason of failed) console.log(`    ${isExcepted(id, reason) ? 'EXCEPTED' : 'FAIL'} ${reason}`);
    if (flags.skipped) for (const reason of skipped) console.log(`    skip ${reason}`);
  }
}

const narrowed = chosen ?? flags.protocol ?? flags.version;
const suites = (
  narrowed ? [{ version: flags.version ?? '3.1.18', protocol: flags.protocol ?? 'mcp' }] : baseline
) as Suite[];
const rows = [];
await using postgres = await testPostgres();
for (const suite of suites) {
  const { version, protocol } = suite;
  console.log(`AdCP ${version} over ${protocol}`);
  const scores = await runSuite(suite, {
    postgresUrl: postgres.url,
    storyboards: chosen,
    fromSource: flags.source,
    asShipped: flags['as-shipped'],
    reportFolder: flags.report,
  });
  print(scores);
  const total = (count: (score: Score) => number) =>
    [...scores.values()].reduce((sum, score) => sum + count(score), 0);
  const excepted = [...scores].flatMap(([id, { failed }]) =>
    failed.filter((reason) => isExcepted(id, reason)),
  ).length;
  const least =
    chosen || flags['as-shipped']
      ? undefined
      : baseline.find((row) => row.version === version && row.protocol === protocol);
  rows.push({
    version,
    protocol,
    passed: total((score) => score.passed),
    failed: total((score) => score.failed.length) - excepted,
    excepted,
    skipped: total((score) => score.skipped.length),
    baseline: least?.passed ?? 0,
  });
}

console.log();
for (const cells of [Object.keys(rows[0]!), ...rows.map(Object.values)])
  console.log(cells.map((cell) => String(cell).padStart(9)).join(''));
const dropped = rows.filter((row) => row.passed < row.baseline);
for (const { version, protocol } of dropped)
  console.log(`${version} over ${protocol} passes fewer steps than baseline.json.`);
const [passed, failed] = [
  rows.reduce((sum, row) => sum + row.passed, 0),
  rows.reduce((sum, row) => sum + row.failed, 0),
];
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || dropped.length > 0 ? 1 : 0;
