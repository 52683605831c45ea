import { Option } from 'commander';
import type { Command } from 'commander';
import type { MigrateFlags } from '../migrate/change.ts';
import { databaseUrlOption } from '../options.ts';

const changing = () => import('../migrate/change.ts');
const inspecting = () => import('../migrate/inspect.ts');

export function register(program: Command): void {
  const migrate = program
    .command('migrate')
    .description("change or inspect a tenant's database schema")
    .configureHelp({ showGlobalOptions: true })
    .addOption(databaseUrlOption())
    .addOption(
      new Option('--agent-role <role>', 'a role to give access to the data').env('AVAILS_AGENT_ROLE'),
    )
    .option('--dir <folder>', "SQL files to use instead of this release's");
  const flags = (): MigrateFlags => migrate.opts();

  migrate
    .command('up')
    .description('apply migrations')
    .argument('[target]', 'head, the last migration to apply, or +N', 'head')
    .action(async (target: string) => (await changing()).up(target, flags()));
  migrate
    .command('down')
    .description('revert migrations')
    .argument('[target]', 'base, the last migration to keep, or -N', '-1')
    .action(async (target: string) => (await changing()).down(target, flags()));
  migrate
    .command('current')
    .description('print the last migration applied')
    .action(async () => (await inspecting()).current(flags()));
  migrate
    .command('history')
    .description('list the migrations and, given a database, when each was applied')
    .action(async () => (await inspecting()).history(flags()));
  migrate
    .command('stamp')
    .description('record a version without running any migration')
    .argument('<target>', 'head, base or a migration')
    .action(async (target: string) => (await changing()).stampAt(target, flags()));
  migrate
    .command('check')
    .description('check the files and, given a database, compare its schema with what they build')
    .action(async () => (await inspecting()).check(flags()));
  migrate
    .command('new')
    .description('write the next numbered SQL file')
    .argument('<name...>', 'what it does, in a few words')
    .action(async (words: string[]) => (await changing()).scaffold(words.join(' '), flags()));
}
