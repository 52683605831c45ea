import { existsSync, writeFileSync } from 'node:fs';
import { messageOf } from '../../agent/model/errors.ts';
import type { AgentConfig } from '../../crds/agent-config.ts';
import { migrateDown, migrateUp, stamp } from '../../migrations/runner.ts';
import type { MigrationResult } from '../../migrations/runner.ts';
import { createMigration } from '../../migrations/scaffold.ts';
import { TargetError } from '../../migrations/targets.ts';
import { readJson } from '../agent/environment.ts';
import { UsageError } from '../errors.ts';
import { requireDatabaseUrl } from '../options.ts';

export interface MigrateFlags {
  databaseUrl?: string;
  agentRole?: string;
  dir?: string;
}

/** Kubernetes keeps 4,096 bytes of a termination message, and cut JSON would be unreadable. */
const MAX_MESSAGE_LENGTH = 1000;

/** How the operator learns what a migration Job found. */
function writeVerdict(verdict: object): void {
  const path = process.env.AVAILS_TERMINATION_LOG;
  if (path) writeFileSync(path, JSON.stringify(verdict));
}

const reportFailure =
  (failed: 'adapter' | 'migration') =>
  (error: unknown): never => {
    writeVerdict({ failed, message: messageOf(error).slice(0, MAX_MESSAGE_LENGTH) });
    throw error;
  };

/** What would keep the pods from starting. No adapter runs in the operator, so the Job is where one is first loaded. */
async function checkAdapter(configPath: string): Promise<void> {
  const { connectAdapter } = await import('../../agent/adapters/connect.ts');
  const { assertSellable } = await import('../../agent/sales/catalogue/problems.ts');
  const config = readJson<AgentConfig>(configPath);
  assertSellable(config, (await connectAdapter(config)).adapter);
}

async function run(
  operation: typeof migrateUp,
  verb: string,
  target: string,
  flags: MigrateFlags,
): Promise<MigrationResult> {
  const options = { target, directory: flags.dir, agentRole: flags.agentRole };
  const result = await operation(requireDatabaseUrl(flags), options).catch((error: unknown) => {
    throw error instanceof TargetError ? new UsageError(error.message) : error;
  });
  for (const { version, name } of result.steps) console.log(`${verb} ${version}_${name}`);
  console.log(`The schema is at ${result.schemaVersion}.`);
  return result;
}

export async function up(target: string, flags: MigrateFlags): Promise<void> {
  const configPath = process.env.AVAILS_CONFIG;
  if (configPath) await checkAdapter(configPath).catch(reportFailure('adapter'));
  const { schemaVersion } = await run(migrateUp, 'Applied', target, flags).catch(reportFailure('migration'));
  writeVerdict({ schemaVersion });
  // A timer that an adapter started must not keep the Job from completing.
  if (configPath) process.stdout.write('', () => process.exit(0));
}

export async function down(target: string, flags: MigrateFlags): Promise<void> {
  await run(migrateDown, 'Reverted', target, flags);
}

export async function stampAt(target: string, flags: MigrateFlags): Promise<void> {
  await run(stamp, 'Stamped', target, flags);
}

export function scaffold(title: string, { dir = 'migrations/sql' }: MigrateFlags): void {
  if (!existsSync(dir))
    throw new UsageError(`There is no folder ${dir}. Run this in a checkout, or give --dir.`);
  console.log(createMigration(dir, title));
}
