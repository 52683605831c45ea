// What a new user does, with the machine's own Node and npm, on a copy of the working tree.
import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { readBuy, runBuyerFlow } from '../support/buyer-flow.ts';
import { launch, launchDev, ROOT, scratchFolder } from '../support/cli.ts';

const folder = scratchFolder();
const repository = join(folder.path, 'repository');
const clone = join(folder.path, 'clone');

/** Without what `npm run` adds: this checkout's Node, tools and settings. */
const env = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^npm_(command|lifecycle|package|config_(local_prefix|loglevel))/.test(name))
      .map((name) => [name, undefined]),
  ),
  PATH: process.env
    .PATH!.split(delimiter)
    .filter((entry) => !entry.includes('node_modules'))
    .join(delimiter),
  NODE_ENV: undefined,
};

async function run(cwd: string, ...command: string[]) {
  const { code, stdout, stderr } = await launch(command, { cwd, env }).finished;
  if (code !== 0) throw new Error(`${command.join(' ')} exited with ${code}:\n${stdout}\n${stderr}`);
  return stdout;
}

beforeAll(async () => {
  const files = await run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0').filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), join(repository, file));
  const git = ['git', '-c', 'user.name=Test', '-c', 'user.email=test@avails.example'];
  await run(repository, ...git, 'init');
  await run(repository, ...git, 'add', '.');
  await run(repository, ...git, 'commit', '--no-gpg-sign', '--message=Copy');
  await run(folder.path, 'git', 'clone', repository, clone);
});
afterAll(() => folder[Symbol.dispose]());

async function doMainJobAndRestart(command: string[], cwd: string) {
  await using first = await launchDev([...command, '--port=0'], { cwd, env, detached: true });
  const [{ url, tokens }] = first.tenants;
  const buy = await runBuyerFlow(url, tokens.acme);
  expect((await fetch(`${url}/admin/`)).status).toBe(200);
  await first.stop('SIGINT');
  await using second = await launchDev([...command, '--port=0'], { cwd, env, detached: true });
  expect(await readBuy(second.tenants[0].url, tokens.acme, buy.media_buy_id)).toEqual(buy);
}

async function projectWith(name: string, ...packages: string[]) {
  const project = join(folder.path, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), JSON.stringify({ type: 'module' }));
  await run(project, 'npm', 'install', '--no-audit', '--prefer-offline', ...packages);
  return project;
}

async function compileAdapterIn(project: string) {
  cpSync(join(import.meta.dirname, 'own-adapter.ts'), join(project, 'adapter.ts'));
  const tsc = [process.execPath, join(ROOT, 'node_modules/typescript/bin/tsc')];
  await run(project, ...tsc, '--strict', '--module', 'nodenext', '--target', 'es2024', 'adapter.ts');
  const probe = `import adapter from './adapter.js'; console.log(adapter.connectionSchema.parse({}).network)`;
  expect(await run(project, process.execPath, '--input-type=module', '--eval', probe)).toBe('main\n');
}

test('npm start on a fresh clone does the main job, and keeps the buy and the token', async () => {
  await doMainJobAndRestart(['npm', 'start', '-s', '--'], clone);
  // A supervisor signals npm alone, and not its whole group as a terminal does.
  const supervised = await launchDev(['npm', 'start', '-s', '--', '--port=0'], { cwd: clone, env });
  supervised.child.kill('SIGTERM');
  await supervised.finished;
  expect(existsSync(join(clone, '.avails/postgres/postmaster.pid'))).toBe(false);
  expect(await run(clone, 'npm', 'run', '-s', 'avails', '--', '--version')).toBe(`${manifest.version}\n`);
  expect(await run(clone, 'git', 'status', '--porcelain')).toBe('');
});

test('installed from npm pack, it does the main job and an adapter compiles', async () => {
  await run(clone, 'npm', 'pack', '--pack-destination', folder.path);
  const project = await projectWith('from-pack', join(folder.path, `avails-${manifest.version}.tgz`));
  expect(readdirSync(join(project, 'node_modules/avails'))).not.toContain('test');
  await doMainJobAndRestart([join(project, 'node_modules/.bin/avails'), 'dev'], project);
  await compileAdapterIn(project);
});

test('installed from a git URL, it does the main job and an adapter compiles', async () => {
  const project = await projectWith('from-git', `git+file://${repository}`);
  await doMainJobAndRestart(['npx', '--no', 'avails', 'dev'], project);
  await compileAdapterIn(project);
});
