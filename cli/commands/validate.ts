import type { Command } from 'commander';
import type { Resources } from '../files/resources.ts';

async function validate(paths: string[]): Promise<void> {
  const { loadResources } = await import('../files/load.ts');
  const resources = await loadResources(paths);
  for (const kind of Object.keys(resources) as (keyof Resources)[]) {
    for (const key of resources[kind].keys()) console.log(`${kind} ${key} is valid.`);
  }
}

export function register(program: Command): void {
  program
    .command('validate')
    .description('check Tenant and AdapterConfig files, without a cluster')
    .argument('<path...>', 'files, folders, or - for standard input')
    .action(validate);
}
