import type { Command } from 'commander';
import { UsageError } from '../errors.ts';
import { parsePort } from '../options.ts';
import { stopSignal } from '../signals.ts';

async function run(listen: { port: number; host?: string }): Promise<void> {
  const json = process.env.AVAILS_OPERATOR_SETTINGS;
  if (!json) throw new UsageError('Set AVAILS_OPERATOR_SETTINGS. The Helm chart does that for you.');
  const stopping = new AbortController();
  void stopSignal().then(() => stopping.abort());
  const { parseSettings } = await import('../../operator/settings.ts');
  const { runOperator } = await import('../../operator/start.ts');
  await runOperator({ ...listen, settings: parseSettings(json), stopping: stopping.signal });
}

export function register(program: Command): void {
  program
    .command('operator')
    .description("run the Kubernetes operator, as the chart's pods do")
    .option('--port <port>', 'the port for metrics and probes', parsePort, 9090)
    .option('--host <address>', 'the address to listen on (default: all)')
    .addHelpText(
      'after',
      `
Environment:
  AVAILS_OPERATOR_SETTINGS  its settings, as JSON, which the chart writes from its values
  KUBECONFIG                the cluster, when it runs outside one`,
    )
    .action(run);
}
