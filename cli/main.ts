// Each command imports its work when it runs, so that an agent's process holds nothing of the others.
import { Command, CommanderError } from 'commander';
import { messageOf } from '../agent/model/errors.ts';
import { RELEASE } from '../crds/release.ts';
import * as agent from './commands/agent.ts';
import * as audit from './commands/audit.ts';
import * as dev from './commands/dev.ts';
import * as importing from './commands/import.ts';
import * as migrate from './commands/migrate.ts';
import * as operator from './commands/operator.ts';
import * as reconcile from './commands/reconcile.ts';
import * as status from './commands/status.ts';
import * as validate from './commands/validate.ts';
import { UsageError } from './errors.ts';
import { boundHeap } from './heap.ts';

// The operator holds its fleet in memory and mostly waits, so it has less room and more time for collections.
boundHeap(process.argv[2] === 'operator' ? 4 : 16);

const program = new Command('avails')
  .description('Runs an AdCP sales agent for each publisher.')
  .version(RELEASE)
  .showHelpAfterError('Add --help for usage.')
  .exitOverride();

dev.register(program);
validate.register(program);
agent.register(program);
migrate.register(program);
operator.register(program);
status.register(program);
importing.register(program);
audit.register(program);
reconcile.register(program);

try {
  await program.parseAsync();
} catch (error) {
  // Commander has already printed its own.
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : 2);
  process.stderr.write(`${messageOf(error)}\n`, () => process.exit(error instanceof UsageError ? 2 : 1));
}
