import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startVerifier } from '../creatives/fake-verifier.ts';
import { approveEverything } from './approver.ts';
import { assess } from './assess.ts';
import type { Score, Suite } from './assess.ts';
import { completeSchemaRoot } from './schema-root.ts';
import { startSeller } from './seller.ts';
import { signingTenant, tenantWith, TOKENS } from './tenant.ts';

type TenantAt = ReturnType<typeof tenantWith>;

export interface SuiteOptions {
  postgresUrl: string;
  storyboards?: string[];
  fromSource: boolean;
  /** One run, of the runner as it ships, with none of the arrangements below. */
  asShipped: boolean;
  reportFolder?: string;
}

/** These count everything that the caller can see, so they need a seller with nothing else. */
const NEED_AN_EMPTY_SELLER = [
  'pagination_integrity_list_accounts',
  'media_buy_seller/pricing_currency_filter',
];

/** No one seller can pass these. docs/conformance.md has the evidence, and names the tests that stand in. */
const UNGRADABLE_VECTORS = [
  '007-missing-content-digest',
  '018-digest-covered-when-forbidden',
  '025-jwk-alg-crv-mismatch',
];

/** Runs what the seller's capabilities select. Storyboards with a precondition of their own then run again where it holds. */
export async function runSuite(
  suite: Suite,
  { postgresUrl, storyboards: chosen, fromSource, asShipped, reportFolder }: SuiteOptions,
) {
  const scores = new Map<string, Score>();
  using schemas = asShipped ? undefined : completeSchemaRoot(suite.version);
  const run = async (name: string, url: string, token: string, storyboards: string[] | undefined) => {
    const options = {
      storyboards,
      schemaRoot: schemas?.path,
      request_signing: { skipVectors: UNGRADABLE_VECTORS },
    };
    const assessed = await assess(url, token, suite, options);
    for (const [id, score] of assessed.scores) scores.set(id, score);
    if (!reportFolder) return;
    mkdirSync(reportFolder, { recursive: true });
    writeFileSync(
      join(reportFolder, `${suite.version}-${suite.protocol}-${name}.json`),
      JSON.stringify(assessed.result),
    );
  };

  const runOn = async (
    name: string,
    tenant: TenantAt,
    storyboards: string[] | undefined,
    approving = false,
  ) => {
    if (storyboards?.length === 0) return;
    await using seller = await startSeller(postgresUrl, tenant, { fromSource });
    await using stack = new AsyncDisposableStack();
    if (approving) stack.defer(approveEverything(seller.url));
    await run(name, seller.url, TOKENS.sandbox, storyboards);
  };
  const selected = (...ids: string[]) => (asShipped ? [] : ids.filter((id) => scores.has(id)));

  await using stack = new AsyncDisposableStack();
  const detector = await startVerifier();
  stack.defer(async () => detector.close());
  const verifiers = [{ url: 'https://governance.encypher.seller.example', endpoint: `${detector.url}/mcp` }];
  await runOn('main', tenantWith({ creativePolicy: { verifiers } }), chosen);
  await runOn('empty', tenantWith({ products: [] }), selected(...NEED_AN_EMPTY_SELLER));
  // It waits for a webhook after each booking, which the spec forbids when the booking completes at once.
  await runOn(
    'manual',
    tenantWith({ approvals: { mediaBuys: 'Manual' } }),
    selected('webhook_emission'),
    true,
  );
  // A seller that verifies signatures must refuse the unsigned webhook secrets that other storyboards send.
  if (suite.protocol === 'mcp')
    await runOn('signing', signingTenant(suite.version), selected('signed_requests'));
  return scores;
}
