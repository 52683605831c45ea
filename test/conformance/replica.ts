import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

const ROOT = join(import.meta.dirname, '../..');

/** `avails agent`, as a pod runs it. Its errors are passed on to stderr. */
export function startReplica(environment: Record<string, string>, fromSource: boolean) {
  const program = [
    `--import=${join(import.meta.dirname, 'loopback-only.ts')}`,
    join(ROOT, fromSource ? 'cli/main.ts' : 'dist/avails.js'),
  ];
  const child = spawn(
    process.execPath,
    [...program, 'agent', '--host=127.0.0.1', '--port=0', '--internal-port=0'],
    {
      env: environment,
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  const exited = once(child, 'exit');
  const port = new Promise<number>((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => {
      const { level, internalUrl, url } = JSON.parse(line);
      if (internalUrl) resolve(Number(new URL(url).port));
      if (level === 'error') console.error(line);
    });
    child.once('exit', () => reject(new Error('A replica exited before it listened.')));
  });
  const stop = async () => {
    child.kill('SIGKILL');
    await exited;
  };
  return { port, [Symbol.asyncDispose]: stop };
}
