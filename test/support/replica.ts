import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempDisposable, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { AgentConfig } from '../../crds/agent-config.ts';
import { generateSigningKey, hashToken } from '../../crds/credentials.ts';
import { ADMIN_TOKEN, tokenOf } from './tokens.ts';

export const BUILT = join(import.meta.dirname, '../../dist/avails.js');

/** The files and variables that the operator gives a pod. */
export async function podEnvironment(config: AgentConfig, databaseUrl: string, tokenFor = tokenOf) {
  const folder = await mkdtempDisposable(join(tmpdir(), 'avails-pod-'));
  const variables = {
    DATABASE_URL: databaseUrl,
    AVAILS_CONFIG: join(folder.path, 'config.json'),
    AVAILS_CREDENTIALS: join(folder.path, 'credentials.json'),
  };
  const credentials = {
    advertisers: config.advertisers.map(({ id }) => ({ advertiserId: id, hash: hashToken(tokenFor(id)) })),
    admin: [{ hash: hashToken(ADMIN_TOKEN) }],
    signingKeys: [generateSigningKey()],
  };
  await writeFile(variables.AVAILS_CONFIG, JSON.stringify(config));
  await writeFile(variables.AVAILS_CREDENTIALS, JSON.stringify(credentials));
  return { variables, [Symbol.asyncDispose]: folder[Symbol.asyncDispose] };
}

/** `avails agent` in a process of its own, on loopback. Without `onLog`, its log is read and dropped. */
export async function startReplica(
  env: Record<string, string>,
  {
    program = [BUILT],
    launcher = [],
    onLog,
  }: { program?: string[]; launcher?: string[]; onLog?: (entry: any) => void } = {},
) {
  const [command, ...rest] = [...launcher, process.execPath, ...program];
  const child = spawn(command, [...rest, 'agent', '--host=127.0.0.1', '--port=0', '--internal-port=0'], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const lines = createInterface(child.stdout);
  const { url, internalUrl } = await new Promise<{ url: string; internalUrl: string }>((resolve, reject) => {
    lines.on('line', (line) => {
      const entry = JSON.parse(line);
      onLog?.(entry);
      if (entry.internalUrl) resolve(entry);
    });
    child.once('exit', () => reject(new Error('A replica exited before it listened.')));
  });
  if (!onLog) {
    lines.close();
    child.stdout.resume();
  }
  const kill = async (signal: NodeJS.Signals = 'SIGKILL') => {
    child.kill(signal);
    await exited;
  };
  return { url, internalUrl, pid: child.pid!, exited, kill, [Symbol.asyncDispose]: () => kill() };
}

export type Replica = Awaited<ReturnType<typeof startReplica>>;
