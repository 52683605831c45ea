import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { IMAGE, ROOT } from '../../cluster/support/images.ts';

/** Free, since the cluster has a network of its own. */
const PORT = '9090';

/** The built operator, from the moment that it leads. */
export async function startOperator(concurrency: number) {
  const settings = { namespace: 'default', concurrency, agent: { image: IMAGE } };
  const child = spawn(
    process.execPath,
    [`${ROOT}/dist/avails.js`, 'operator', '--host=127.0.0.1', `--port=${PORT}`],
    {
      env: { ...process.env, AVAILS_OPERATOR_SETTINGS: JSON.stringify(settings) },
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  child.once('exit', (code) => {
    if (!child.killed) throw new Error(`The operator exited with code ${code}.`);
  });
  process.once('exit', () => child.kill());
  await new Promise<void>((resolve) => {
    createInterface(child.stdout).on('line', (line) => {
      if (line.includes('"Leading."')) resolve();
      else if (!line.includes('"level":"info"')) console.error(line);
    });
  });
  const metric = async (pattern: RegExp) => {
    const lines = (await (await fetch(`http://127.0.0.1:${PORT}/metrics`)).text()).split('\n');
    return lines
      .filter((line) => pattern.test(line))
      .reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
  };
  return {
    metric,
    writes: () => metric(/^avails_operator_api_requests_total\{method="(?!GET)/),
    async until(pattern: RegExp, atLeast: number) {
      while ((await metric(pattern)) < atLeast) await sleep(250);
    },
    peakMiB: () =>
      Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))![1]) / 1024,
    async stop() {
      child.kill();
      await once(child, 'exit');
    },
  };
}
