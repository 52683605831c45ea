import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assess } from './assess.ts';
import type { Score, Suite } from './assess.ts';
import { completeSchemaRoot } from './schema-root.ts';
import { startSeller } from './seller.ts';
import { plainTenant, signingTenant, TOKENS } from './tenant.ts';

export interface SuiteOptions {
  postgresUrl: string;
  storyboards?: string[];
  fromSource: boolean;
  /** One run, of the runner as it ships, with none of the arrangements below. */
  asShipped: boolean;
  reportFolder?: string;
}

/** These count everything that the caller can see, so they need a caller who has seen nothing else. */
const NEED_A_NEWCOMER = ['pagination_integrity_list_accounts', 'media_buy_seller/pricing_currency_filter'];

/** No one seller can pass these. docs/conformance.md has the evidence, and names the tests that stand in. */
const UNGRADABLE_VECTORS = ['007-missing-content-digest', '018-digest-covered-when-forbidden', '025-jwk-alg-crv-mismatch'];

/** Runs what the seller's capabilities select. Storyboards with a precondition of their own then run again where it holds. */
export async function runSuite(suite: Suite, { postgresUrl, storyboards: chosen, fromSource, asShipped, reportFolder }: SuiteOptions) {
  const scores = new Map<string, Score>();
  using schemas = asShipped ? undefined : completeSchemaRoot(suite.version);
  const run = async (name: string, url: string, token: string, storyboards: string[] | undefined) => {
    const options = { storyboards, schemaRoot: schemas?.path, request_signing: { skipVectors: UNGRADABLE_VECTORS } };
    const assessed = await assess(url, token, suite, options);
    for (const [id, score] of assessed.scores) scores.set(id, score);
    if (!reportFolder) return;
    mkdirSync(reportFolder, { recursive: true });
    writeFileSync(join(reportFolder, `${suite.version}-${suite.protocol}-${name}.json`), JSON.stringify(assessed.result));
  };

  await using seller = await startSeller(postgresUrl, plainTenant, { fromSource });
  await run('main', seller.url, TOKENS.sandbox, chosen);
  if (asShipped) return scores;

  const again = NEED_A_NEWCOMER.filter((id) => scores.has(id));
  if (again.length > 0) await run('newcomer', seller.url, TOKENS.newcomer, again);

  // A seller that verifies signatures must refuse the unsigned webhook secrets that other storyboards send.
  if (scores.has('signed_requests') && suite.protocol === 'mcp') {
    await using verifier = await startSeller(postgresUrl, signingTenant(suite.version), { fromSource });
    await run('signing', verifier.url, TOKENS.sandbox, ['signed_requests']);
  }
  return scores;
}
