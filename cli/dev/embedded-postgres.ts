import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { freePort, LOOPBACK } from './free-port.ts';
import { lockHolder, prepareData } from './postgres-data.ts';
import { findPostgres } from './postgres-programs.ts';

export interface RunningPostgres {
  /** A superuser's URL. */
  url: string;
  stop(this: void): Promise<void>;
}

/** Stops the server when this process ends in any way, SIGKILL included: the pipe closes, and `read` returns. */
function stopWithThisProcess(server: ChildProcess): void {
  if (process.platform === 'win32') return;
  const watcher = spawn('sh', ['-c', `read _; kill -INT ${server.pid}`], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  server.once('exit', () => watcher.kill());
}

export async function startPostgres(options: {
  directory: string;
  password: string;
  port?: number;
  settings?: Record<string, string>;
}): Promise<RunningPostgres> {
  const directory = resolve(options.directory);
  const programs = await findPostgres();
  await prepareData(programs, directory, options.password);
  const port = options.port ?? (await freePort());
  const settings = { port, listen_addresses: LOOPBACK, unix_socket_directories: '', ...options.settings };
  const flags = Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  const server = programs.run('postgres', directory, flags);
  await once(server, 'spawn');
  stopWithThisProcess(server);

  let output = '';
  server.stderr.on('data', (chunk: Buffer) => (output = `${output}${chunk.toString()}`.slice(-2000)));
  const exited = once(server, 'exit').then(() => true);
  const isReady = (): boolean => {
    const holder = lockHolder(directory);
    return holder?.status === 'ready' && holder.pid === server.pid;
  };
  while (!isReady()) {
    if (await Promise.race([exited, setTimeout(25, false)]))
      throw new Error(`PostgreSQL did not start in ${directory}:\n${output}`);
  }
  const stop = async (): Promise<void> => {
    if (process.platform === 'win32') programs.run('pg_ctl', directory, ['stop', '--mode=fast']);
    else server.kill('SIGINT');
    await exited;
  };
  return {
    url: `postgres://postgres:${encodeURIComponent(options.password)}@${LOOPBACK}:${port}/postgres`,
    stop,
  };
}
