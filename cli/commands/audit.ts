import { InvalidArgumentError } from 'commander';
import type { Command } from 'commander';
import type { ChainPlace } from '../../agent/store/audit-chain.ts';
import { databaseUrlOption, requireDatabaseUrl } from '../options.ts';

interface VerifyFlags {
  databaseUrl?: string;
  anchor?: ChainPlace;
  json?: boolean;
}

function parseAnchor(value: string): ChainPlace {
  const [, seq, hash] = /^(\d{1,15}):([0-9a-f]{64})$/.exec(value) ?? [];
  if (!hash) throw new InvalidArgumentError('An anchor is NUMBER:HASH, as an earlier run printed it.');
  return { seq: Number(seq), hash };
}

async function verify(flags: VerifyFlags): Promise<void> {
  const url = requireDatabaseUrl(flags);
  const [{ verifyChain }, { openDatabase }, { createLogger }] = await Promise.all([
    import('../../agent/audit/verify.ts'),
    import('../../agent/store/database.ts'),
    import('../../telemetry/logger.ts'),
  ]);
  const { db, pool } = openDatabase(url, createLogger('silent'));
  const verdict = await verifyChain(db, flags.anchor).finally(() => pool.end());
  const { fault, checked, pruned, pending, head } = verdict;
  if (flags.json) console.log(JSON.stringify({ ok: !fault, ...verdict }));
  if (fault) throw new Error(`The audit chain is broken. ${fault}`);
  if (flags.json) return;
  console.log(
    `The audit chain is whole: ${checked} entries checked, ${pruned} pruned, ${pending} not yet sealed.`,
  );
  if (head.seq > 0) console.log(`Anchor: ${head.seq}:${head.hash}`);
}

export function register(program: Command): void {
  program
    .command('audit')
    .description("inspect a tenant's audit trail")
    .command('verify')
    .description('check that no entry was changed or removed')
    .addOption(databaseUrlOption())
    .option(
      '--anchor <number:hash>',
      'an anchor from an earlier run, which the chain must still hold',
      parseAnchor,
    )
    .option('--json', 'print the verdict as JSON')
    .action(verify);
}
