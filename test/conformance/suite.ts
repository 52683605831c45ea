import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startVerifier } from '../creatives/fake-verifier.ts';
import { approveEverything } from './approver.ts';
import { assess } from './assess.ts';
import type { RunnerOptions, Score, Suite } from './assess.ts';
import { completeSchemaRoot } from './schema-root.ts';
import { startSeller } from './seller.ts';
import { exampleTenant, PRODUCTS_FOR_3_0, signingTenant, tenantWith, TOKEN } from './tenant.ts';

export interface SuiteOptions {
  postgresUrl: string;
  storyboards?: string[];
  fromSource: boolean;
  /** One run, of the runner as it ships against the example tenant, with none of the arrangements below. */
  asShipped: boolean;
  reportFolder?: string;
}

/** These count everything that the caller can see, so they need a seller with nothing else. */
const NEED_AN_EMPTY_SELLER = [
  'pagination_integrity_list_accounts',
  'media_buy_seller/pricing_currency_filter',
];

/** The storyboards' own. Unless told it, the runner sends one key under two accounts and expects a conflict. */
const ACCOUNT = { brand: { domain: 'acmeoutdoor.example' }, operator: 'pinnacle-agency.example' };

/** No one seller can pass these. docs/conformance.md has the evidence, and names the tests that stand in. */
const UNGRADABLE_VECTORS = [
  '007-missing-content-digest',
  '018-digest-covered-when-forbidden',
  '025-jwk-alg-crv-mismatch',
];

/** Runs what the seller's capabilities select. Storyboards with a precondition of their own then run again where it holds. */
export async function runSuite(suite: Suite, options: SuiteOptions) {
  const { postgresUrl, fromSource, asShipped, reportFolder } = options;
  const scores = new Map<string, Score>();
  using schemas = asShipped ? undefined : completeSchemaRoot(suite.version);

  const run = async (
    name: string,
    tenant: ReturnType<typeof tenantWith>,
    runner: RunnerOptions,
    approving = false,
  ) => {
    if (runner.storyboards?.length === 0) return;
    await using seller = await startSeller(postgresUrl, tenant, { fromSource });
    await using stack = new AsyncDisposableStack();
    if (approving) stack.defer(approveEverything(seller.url));
    const assessed = await assess(seller.url, TOKEN, suite, { schemaRoot: schemas?.path, ...runner });
    for (const [id, score] of assessed.scores) scores.set(id, score);
    if (!reportFolder) return;
    mkdirSync(reportFolder, { recursive: true });
    writeFileSync(
      join(reportFolder, `${suite.version}-${suite.protocol}-${name}.json`),
      JSON.stringify(assessed.result),
    );
  };
  const again = (...ids: string[]) => ({ storyboards: asShipped ? [] : ids.filter((id) => scores.has(id)) });

  await using stack = new AsyncDisposableStack();
  const detector = await startVerifier();
  stack.defer(async () => detector.close());
  const verifiers = [{ url: 'https://governance.encypher.seller.example', endpoint: `${detector.url}/mcp` }];

  const older = suite.version.startsWith('3.0');
  const catalogue = older ? { products: PRODUCTS_FOR_3_0 } : {};

  const main = asShipped ? exampleTenant : tenantWith({ ...catalogue, creativePolicy: { verifiers } });
  await run('main', main, {
    storyboards: options.storyboards,
  });
  await run('empty', tenantWith({ products: [] }), again(...NEED_AN_EMPTY_SELLER));
  await run('one-account', tenantWith({}), { ...again('idempotency'), context: { account: ACCOUNT } });
  // It waits for a webhook after each booking, which the spec forbids when the booking completes at once.
  await run('manual', tenantWith({ approvals: { mediaBuys: 'Manual' } }), again('webhook_emission'), true);
  // In 3.0 it reads every format, but follows a storyboard that needs the list to hold only its own two.
  if (older) await run('unseeded', tenantWith(catalogue), again('media_buy_seller'));
  // A seller that verifies signatures must refuse the unsigned webhook secrets that other storyboards send.
  const signing = { ...again('signed_requests'), request_signing: { skipVectors: UNGRADABLE_VECTORS } };
  if (suite.protocol === 'mcp') await run('signing', signingTenant(suite.version), signing);
  return scores;
}
