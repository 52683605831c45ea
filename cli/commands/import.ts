import type { Command } from 'commander';
import type { ImportFlags } from '../import/run.ts';

export function register(program: Command): void {
  program
    .command('import')
    .description('move from another sales agent')
    .command('prebid')
    .description("write resources and load data from a Prebid Sales Agent's database, which is only read")
    .requiredOption('--from <url>', 'its PostgreSQL database')
    .option('--tenant <subdomain...>', 'the tenants to move (default: every active one)')
    .option('--out <folder>', 'where the YAML goes', 'imported')
    .option('--database-url <url>', "the one tenant's new database (default: those of avails dev)")
    .option('--data-dir <folder>', 'the data folder of avails dev', '.avails')
    .option('--files-only', 'write the YAML and load nothing')
    .option('--dry-run', 'say what would be done, and write nothing')
    .option('--namespace <name>', 'the namespace to write into the resources')
    .option('--time-zone <zone>', "an IANA zone (default: the Ad Manager network's, or UTC)")
    .option('--kevel-priority-id <id>', 'the Kevel priority for new flights')
    .addHelpText(
      'after',
      `
Environment, as the Prebid Sales Agent had it:
  ENCRYPTION_KEY                                opens service-account keys and OIDC secrets
  GAM_OAUTH_CLIENT_ID, GAM_OAUTH_CLIENT_SECRET  go with an Ad Manager refresh token`,
    )
    .action(async (flags: ImportFlags) => (await import('../import/run.ts')).importPrebid(flags));
}
