/// <reference types="node" />
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../..');
export const AVAILS = [process.execPath, join(ROOT, 'cli/main.ts')];

export interface RunOptions {
  env?: Record<string, string | undefined>;
  cwd?: string;
  /** In a process group of its own, as a shell would start it. */
  detached?: boolean;
}

/** A child process. Leaving its scope ends it. */
export function launch([command, ...args]: string[], { env, cwd = ROOT, detached }: RunOptions = {}) {
  const child = spawn(command!, args, {
    cwd,
    detached,
    env: { ...process.env, DATABASE_URL: undefined, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const finished = once(child, 'close').then(([code]) => ({ code: code as number | null, ...output }));
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => {
    if (child.exitCode === null && child.signalCode === null)
      process.kill(detached ? -child.pid! : child.pid!, signal);
    return finished;
  };
  /** The first whole line of stdout that matches. */
  const line = (pattern: RegExp) =>
    new Promise<string>((resolve, reject) => {
      const look = () => {
        const found = output.stdout
          .split('\n')
          .slice(0, -1)
          .find((text) => pattern.test(text));
        if (found !== undefined) resolve(found);
      };
      look();
      child.stdout.on('data', look);
      void finished.then(({ code, stderr }) => reject(new Error(`It exited with ${code}:\n${stderr}`)));
    });
  return { child, output, finished, stop, line, [Symbol.asyncDispose]: () => stop().then(() => {}) };
}

export const avails = (args: string[], options?: RunOptions) =>
  launch([...AVAILS, ...args], options).finished;

/** Starts a command that ends in `dev`, and waits until it is ready. */
export async function launchDev(command: string[], options?: RunOptions) {
  const running = launch([...command, '--json'], options);
  const { tenants } = JSON.parse(await running.line(/./));
  return { ...running, tenants };
}

/** A temporary folder that only its owner can enter. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), 'avails-'));
  const write = (name: string, content: string | Uint8Array) => {
    writeFileSync(join(path, name), content);
    return join(path, name);
  };
  return { path, write, [Symbol.dispose]: () => rmSync(path, { recursive: true, force: true }) };
}
