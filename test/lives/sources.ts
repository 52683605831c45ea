import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdtempDisposable, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const ROOT = join(import.meta.dirname, '../..');

/** The folder whose agent is tried: this one, or a copy of a commit. The test and the fakes are always today's. */
export async function checkOut(commit?: string) {
  if (!commit) return { path: ROOT, async [Symbol.asyncDispose]() {} };
  const folder = await mkdtempDisposable(join(tmpdir(), 'avails-lives-'));
  const archive = join(folder.path, 'commit.tar');
  execFileSync('git', ['archive', '--output', archive, commit], { cwd: ROOT });
  execFileSync('tar', ['-xf', archive, '-C', folder.path]);
  await symlink(join(ROOT, 'node_modules'), join(folder.path, 'node_modules'));
  execFileSync(process.execPath, [join(folder.path, 'scripts/extract-adcp.ts')]);
  return folder;
}

export async function loadSources(root: string) {
  const load = (file: string) => import(join(root, file));
  return {
    ...((await load('agent/start.ts')) as typeof import('../../agent/start.ts')),
    ...((await load('test/support/tenant.ts')) as typeof import('../support/tenant.ts')),
    hasLimits: existsSync(join(root, 'crds/tenant/capacity.ts')),
  };
}

export type Sources = Awaited<ReturnType<typeof loadSources>>;

export async function migrate(root: string, databaseUrl: string) {
  const runner: typeof import('../../migrations/runner.ts') = await import(
    join(root, 'migrations/runner.ts')
  );
  await runner.migrateUp(databaseUrl);
}
