import type { Command } from 'commander';

interface Options {
  namespace?: string;
  operatorNamespace?: string;
  kubeconfig?: string;
  context?: string;
  json?: boolean;
}

async function run({ kubeconfig, context, json, ...scope }: Options): Promise<void> {
  const { readFleet } = await import('../../operator/report/read.ts');
  const { formatFleet } = await import('../../operator/report/format.ts');
  const fleet = await readFleet({ file: kubeconfig, context }, scope);
  console.log(json ? JSON.stringify(fleet) : formatFleet(fleet));
  if (fleet.rollouts.some(({ phase }) => phase === 'Halted')) process.exitCode = 1;
}

export function register(program: Command): void {
  program
    .command('status')
    .description("show a cluster's tenants and the progress of a rollout; exits 1 while one is halted")
    .option('-n, --namespace <name>', 'only the tenants of this namespace')
    .option('--operator-namespace <name>', "where to look for the rollout's ConfigMap (default: everywhere)")
    .option('--kubeconfig <path>', 'the kubeconfig file (default: as for kubectl)')
    .option('--context <name>', 'the kubeconfig context')
    .option('--json', 'print one line of JSON')
    .action(run);
}
