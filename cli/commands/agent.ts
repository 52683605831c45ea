import type { Command } from 'commander';
import type { ListenOptions } from '../agent/run.ts';
import { parsePort } from '../options.ts';

export function register(program: Command): void {
  program
    .command('agent')
    .description("run one tenant's agent, as its pods do")
    .option('--port <port>', 'the port for buyers and the console', parsePort, 8080)
    .option('--internal-port <port>', 'the port for metrics and probes', parsePort, 9090)
    .option('--host <address>', 'the address to listen on (default: all)')
    .addHelpText(
      'after',
      `
Environment:
  AVAILS_CONFIG        path of the agent's configuration, as JSON
  AVAILS_CREDENTIALS   path of its token hashes and signing keys, as JSON
  DATABASE_URL         its PostgreSQL database
  DATABASE_DIRECT_URL  the same database without a pooler (optional)`,
    )
    .action(async (options: ListenOptions) => (await import('../agent/run.ts')).runAgent(options));
}
