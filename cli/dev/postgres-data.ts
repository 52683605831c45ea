import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { chmod, chown, lchown, mkdir, mkdtemp, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import type { Account, PostgresPrograms } from './postgres-programs.ts';

/** A killed run's server is told to stop at once. One that still serves after this has a living owner. */
const OWNER_GONE_MS = 5000;
const SHUTDOWN_MS = 60_000;

async function handOver(folder: string, account: Account | undefined): Promise<void> {
  if (!account || (await stat(folder)).uid === account.uid) return;
  for (const path of await readdir(folder, { recursive: true }))
    await lchown(join(folder, path), account.uid, account.gid);
  await chown(folder, account.uid, account.gid);
}

/** Made beside its place and renamed, so that an interrupted start leaves no half-made cluster there. */
async function initialise(programs: PostgresPrograms, directory: string, password: string): Promise<void> {
  await mkdir(dirname(directory), { recursive: true });
  const staging = await mkdtemp(`${directory}-new-`);
  try {
    await mkdir(join(staging, 'data'));
    await writeFile(join(staging, 'password'), password);
    await handOver(staging, programs.account);
    const initdb = programs.run('initdb', join(staging, 'data'), [
      '--username=postgres',
      '--auth=scram-sha-256',
      '--pwfile=../password',
      '--encoding=UTF8',
      '--locale=C',
    ]);
    const [output] = await Promise.all([text(initdb.stderr), once(initdb, 'close')]);
    if (initdb.exitCode !== 0) throw new Error(`PostgreSQL could not create ${directory}:\n${output}`);
    await rename(join(staging, 'data'), directory);
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}

function isPostgres(pid: number): boolean {
  try {
    // After a reboot or in a new container, the id may be another program's, or an unreaped corpse's.
    if (process.platform === 'linux')
      return /^\d+ \(postgres\) [^Z]/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** The server that holds the folder, by its lock file. */
export function lockHolder(directory: string): { pid: number; status?: string } | undefined {
  try {
    const lines = readFileSync(join(directory, 'postmaster.pid'), 'utf8').split('\n');
    return { pid: Number(lines[0]), status: lines[7]?.trim() };
  } catch {
    return undefined;
  }
}

async function waitUntilFree(directory: string): Promise<void> {
  const since = Date.now();
  for (let holder = lockHolder(directory); holder; holder = lockHolder(directory)) {
    if (!isPostgres(holder.pid)) return rm(join(directory, 'postmaster.pid'), { force: true });
    if (Date.now() - since > (holder.status === 'stopping' ? SHUTDOWN_MS : OWNER_GONE_MS))
      throw new Error(
        `${directory} is in use by PostgreSQL process ${holder.pid}. Stop the other "avails dev", or give another --data-dir.`,
      );
    await setTimeout(100);
  }
}

/** Leaves the folder ready for a server to start in. */
export async function prepareData(
  programs: PostgresPrograms,
  directory: string,
  password: string,
): Promise<void> {
  if (!existsSync(join(directory, 'PG_VERSION'))) return initialise(programs, directory, password);
  await waitUntilFree(directory);
  // A folder that was copied or restored has lost the owner and mode that PostgreSQL insists on.
  await handOver(directory, programs.account);
  await chmod(directory, 0o700);
}
