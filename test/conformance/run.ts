// node test/conformance/run.ts [--storyboards a,b] [--protocol mcp|a2a] [--version 3.1.18|3.0.25] [--source] [--skipped] [--report DIR]
// oxlint-disable-next-line import/no-unassigned-import
import './loopback-only.ts';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { assess } from './assess.ts';
import type { Score, Suite } from './assess.ts';
import baseline from './baseline.json' with { type: 'json' };
import { startServer } from './postgres.ts';
import { startSeller } from './seller.ts';
import { plainTenant, signingTenant, TOKENS } from './tenant.ts';

const { values: flags } = parseArgs({
  options: {
    storyboards: { type: 'string' },
    protocol: { type: 'string' },
    version: { type: 'string' },
    source: { type: 'boolean', default: false },
    skipped: { type: 'boolean', default: false },
    report: { type: 'string' },
  },
});
const chosen = flags.storyboards?.split(',');

/** These count everything that the caller can see, so they need a caller who has seen nothing else. */
const NEED_A_NEWCOMER = ['media_buy_seller/pricing_currency_filter', 'pagination_integrity_list_accounts'];

/** No one seller can pass these. docs/conformance.md has the evidence, and names the tests that stand in. */
const UNGRADABLE_VECTORS = [
  '007-missing-content-digest',
  '018-digest-covered-when-forbidden',
  '025-jwk-alg-crv-mismatch',
];

async function runSuite(postgresUrl: string, suite: Suite) {
  const scores = new Map<string, Score>();
  const run = async (url: string, token: string, storyboards: string[] | undefined, name: string) => {
    const assessed = await assess(url, token, suite, {
      storyboards,
      request_signing: { skipVectors: UNGRADABLE_VECTORS },
    });
    for (const [id, score] of assessed.scores) scores.set(id, score);
    if (!flags.report) return;
    mkdirSync(flags.report, { recursive: true });
    writeFileSync(
      join(flags.report, `${suite.version}-${suite.protocol}-${name}.json`),
      JSON.stringify(assessed.result),
    );
  };
  await using seller = await startSeller(postgresUrl, plainTenant, flags.source);
  await run(seller.url, TOKENS.sandbox, chosen, 'main');
  const again = NEED_A_NEWCOMER.filter((id) => scores.has(id)).toReversed();
  if (again.length > 0) await run(seller.url, TOKENS.newcomer, again, 'newcomer');
  // A seller that verifies signatures must refuse the unsigned webhook secrets that other storyboards send.
  if (scores.has('signed_requests') && suite.protocol === 'mcp') {
    await using verifier = await startSeller(postgresUrl, signingTenant(suite.version), flags.source);
    await run(verifier.url, TOKENS.sandbox, ['signed_requests'], 'signing');
  }
  return scores;
}

function print(scores: Map<string, Score>) {
  for (const [id, { passed, failed, skipped }] of scores) {
    if (chosen || failed.length > 0 || (flags.skipped && skipped.length > 0))
      console.log(`  ${id}: ${passed} passed, ${failed.length} failed, ${skipped.length} skipped`);
    for (const reason of failed) console.log(`    FAIL ${reason}`);
    if (flags.skipped) for (const reason of skipped) console.log(`    skip ${reason}`);
  }
}

const narrowed = chosen ?? flags.protocol ?? flags.version;
const suites = (
  narrowed ? [{ version: flags.version ?? '3.1.18', protocol: flags.protocol ?? 'mcp' }] : baseline
) as Suite[];
const rows = [];
await using postgres = await startServer();
for (const suite of suites) {
  const { version, protocol } = suite;
  console.log(`AdCP ${version} over ${protocol}`);
  const scores = await runSuite(postgres.url, suite);
  print(scores);
  const total = (count: (score: Score) => number) =>
    [...scores.values()].reduce((sum, score) => sum + count(score), 0);
  const least = chosen
    ? undefined
    : baseline.find((row) => row.version === version && row.protocol === protocol);
  rows.push({
    version,
    protocol,
    passed: total((score) => score.passed),
    failed: total((score) => score.failed.length),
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
