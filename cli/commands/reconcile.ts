import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';
import type { ReconcileFlags } from '../reconcile/run.ts';

function addFact(pair: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.+)$/s.exec(pair) ?? [];
  if (!name || !value)
    throw new InvalidArgumentError('A fact is NAME=VALUE, with a name that the finding lists.');
  return { ...earlier, [name]: value };
}

export function register(program: Command): void {
  program
    .command('reconcile')
    .description(
      'list where the ad server disagrees with the books, as after a restore; exits 3 while it does',
    )
    .addOption(new Option('--url <url>', "the tenant's address").env('AVAILS_URL'))
    .addOption(new Option('--token <token>', "the tenant's admin token").env('AVAILS_ADMIN_TOKEN'))
    .option('--adopt <finding...>', 'take these findings into the books')
    .option('--stop <finding...>', 'stop these on the ad server, for good')
    .addOption(
      new Option('--adopt-all', 'adopt every finding that needs nothing from you').conflicts([
        'adopt',
        'stop',
        'stopAll',
      ]),
    )
    .addOption(
      new Option('--stop-all', 'stop every finding that needs nothing from you').conflicts(['adopt', 'stop']),
    )
    .option('--set <name=value>', 'a fact that the one finding of --adopt needs', addFact)
    .option('--ours', "confirm that the named findings are this tenant's, where nothing proves it")
    .option('--json', 'print one line of JSON')
    .action(async (flags: ReconcileFlags) => (await import('../reconcile/run.ts')).reconcile(flags));
}
