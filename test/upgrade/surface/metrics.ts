import { launch, scratchFolder } from '../../support/cli.ts';
import { startReceiver } from '../../support/receiver.ts';
import type { Build } from '../support/build.ts';

/** Each metric with its type, and each label of ours that has a sample. */
export async function metricsAt(origin: string) {
  const text = await (await fetch(`${origin}/metrics`)).text();
  const labels = [...text.matchAll(/^(avails_\w+)\{(.*)\} /gm)].flatMap(([, name, pairs]) =>
    pairs!.match(/\w+(?==")/g)!.map((label) => `${name}{${label}}`),
  );
  return [...new Set([...text.match(/(?<=^# TYPE ).*/gm)!, ...labels])];
}

/** An operator declares all of its metrics while it waits for an API server. */
export async function operatorMetricsOf({ program }: Build) {
  using apiServer = await startReceiver(() => 503);
  using folder = scratchFolder();
  const kubeconfig = {
    clusters: [{ name: 'down', cluster: { server: apiServer.url, 'insecure-skip-tls-verify': true } }],
    users: [{ name: 'down', user: {} }],
    contexts: [{ name: 'down', context: { cluster: 'down', user: 'down' } }],
    'current-context': 'down',
  };
  const env = {
    KUBECONFIG: folder.write('kubeconfig', JSON.stringify(kubeconfig)),
    AVAILS_OPERATOR_SETTINGS: JSON.stringify({ namespace: 'avails', agent: { image: 'avails' } }),
  };
  await using operator = launch([process.execPath, program, 'operator', '--host=127.0.0.1', '--port=0'], {
    env,
  });
  const { address } = JSON.parse(await operator.line(/"address"/));
  return await metricsAt(`http://127.0.0.1:${address.port}`);
}
