import type { Command } from 'commander';
import type { DevFlags } from '../dev/run.ts';
import { parsePort } from '../options.ts';

export function register(program: Command): void {
  program
    .command('dev')
    .description('serve tenants on this machine, with no cluster and no Docker')
    .argument('[path...]', 'files or folders of Tenants, AdapterConfigs and Secrets (default: the example)')
    .option('--port <port>', "the first tenant's port, 0 for any free one (default: 8080 if free)", parsePort)
    .option('--data-dir <folder>', 'where data and tokens are kept', '.avails')
    .option('--database-url <url>', 'a PostgreSQL database to use instead of the embedded one')
    .option('--json', 'print one line of JSON once ready')
    .action(async (paths: string[], flags: DevFlags) => (await import('../dev/run.ts')).runDev(paths, flags));
}
