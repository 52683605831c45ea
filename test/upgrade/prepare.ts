// Builds each release that the cache lacks, from the git history.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempDisposableSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { ROOT } from '../support/cli.ts';
import { RELEASES } from './releases.ts';

const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, stdio: ['ignore', 2, 2] });

const lockedIn = (root: string) => JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8')).packages;

function installDependencies(folder: string) {
  const ours = lockedIn(ROOT);
  const same = Object.entries(lockedIn(folder)).every(
    ([path, locked]) => path === '' || isDeepStrictEqual(locked, ours[path]),
  );
  if (!same) return run(folder, process.execPath, 'scripts/install.js');
  // Hard links take no room and outlive this checkout, but cannot cross file systems.
  const modules = `${join(ROOT, 'node_modules')}/.`;
  if (spawnSync('cp', ['-al', modules, 'node_modules'], { cwd: folder }).status === 0) return;
  rmSync(join(folder, 'node_modules'), { recursive: true, force: true });
  run(folder, 'cp', '-a', modules, 'node_modules');
}

for (const { version, commit, root } of RELEASES) {
  if (existsSync(root)) continue;
  if (spawnSync('git', ['cat-file', '-e', commit], { cwd: ROOT }).status !== 0)
    throw new Error(`This clone lacks ${commit}, which is release ${version}. Run "git fetch --unshallow".`);
  console.error(`Building release ${version} in ${root}...`);
  mkdirSync(dirname(root), { recursive: true });
  using work = mkdtempDisposableSync(`${root}-`);
  const [archive, draft] = [join(work.path, 'source.tar'), join(work.path, 'source')];
  mkdirSync(draft);
  run(ROOT, 'git', 'archive', '--output', archive, commit);
  run(draft, 'tar', '-xf', archive);
  installDependencies(draft);
  run(draft, process.execPath, 'scripts/build.ts');
  try {
    // Last, so that an interrupted build is never taken for a whole one.
    renameSync(draft, root);
  } catch (error) {
    // Another checkout may have been quicker.
    if (!existsSync(root)) throw error;
  }
}
