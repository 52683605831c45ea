// dist/ alone, away from any node_modules, run as the image runs it: the migration Job, then the agent.
import { cpSync, mkdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { generateSigningKey, hashToken } from '../../crds/credentials.ts';
import { readMigrations } from '../../migrations/files.ts';
import { buyerAt, order } from '../support/buyer.ts';
import { launch, ROOT, scratchFolder } from '../support/cli.ts';
import { createDatabase } from '../support/database.ts';
import { testConfig } from '../support/tenant.ts';

const folder = scratchFolder();
const built = [process.execPath, join(folder.path, 'dist/avails.js')];
const signingKeys = [generateSigningKey()];
const WHOLESALE = { buying_mode: 'wholesale' };

beforeAll(async () => {
  const build = await launch([process.execPath, 'scripts/build.ts', '--if-stale']).finished;
  if (build.code !== 0 || build.stdout !== '')
    throw new Error(`The build said: ${build.stdout}${build.stderr}`);
  cpSync(join(ROOT, 'dist'), join(folder.path, 'dist'), { recursive: true });
});
afterAll(() => folder[Symbol.dispose]());

async function runJob(databaseUrl: string, config: object) {
  const env = {
    DATABASE_URL: databaseUrl,
    AVAILS_CONFIG: folder.write('job.json', JSON.stringify(config)),
    AVAILS_TERMINATION_LOG: folder.write('verdict', ''),
  };
  const { code } = await launch([...built, 'migrate', 'up'], { env, cwd: folder.path }).finished;
  return { code, ...JSON.parse(readFileSync(env.AVAILS_TERMINATION_LOG, 'utf8')) };
}

/** Replaces the credentials as the kubelet does: a new folder, then a symlink renamed over the old one. */
function mountCredentials(revision: string, text: string) {
  mkdirSync(join(folder.path, revision));
  folder.write(`${revision}/credentials.json`, text);
  symlinkSync(revision, join(folder.path, 'next'));
  renameSync(join(folder.path, 'next'), join(folder.path, 'mounted'));
}

const credentialsWith = (token: string) =>
  JSON.stringify({ advertisers: [{ advertiserId: 'acme', hash: hashToken(token) }], admin: [], signingKeys });

test("[migrate.job-verdict] the Job's verdict names the version, or what failed", async () => {
  await using database = await createDatabase({ empty: true });
  const custom = testConfig({ adapterConfig: { custom: { module: './absent.js' } } });
  expect(await runJob(database.url, custom)).toEqual({
    code: 1,
    failed: 'adapter',
    message: expect.stringContaining('absent.js'),
  });
  await database.query('CREATE TABLE jobs ()');
  expect(await runJob(database.url, testConfig())).toEqual({
    code: 1,
    failed: 'migration',
    message: expect.stringMatching(/0001_.*"jobs" already exists/),
  });
  await database.query('DROP TABLE jobs');
  expect(await runJob(database.url, testConfig())).toEqual({
    code: 0,
    schemaVersion: readMigrations().at(-1)!.version,
  });
});

test('[cli.agent-rereads-credentials] [cli.agent-drains] the built agent follows its Secret and drains', async () => {
  await using database = await createDatabase();
  mountCredentials('first', credentialsWith('old-token'));
  await using agent = launch([...built, 'agent', '--port=0', '--internal-port=0', '--host=127.0.0.1'], {
    cwd: folder.path,
    env: {
      AVAILS_CONFIG: folder.write('config.json', JSON.stringify(testConfig())),
      AVAILS_CREDENTIALS: join(folder.path, 'mounted/credentials.json'),
      AVAILS_TIMING: '{"answerWithinMs":60000}',
      DATABASE_URL: `${database.url}\n`,
    },
  });
  const { url } = JSON.parse(await agent.line(/The agent is listening/));
  const [before, after] = [buyerAt(url, 'old-token'), buyerAt(url, 'new-token')];
  await before.call('get_products', WHOLESALE);

  mountCredentials('second', credentialsWith('new-token'));
  await agent.line(/The credentials changed/);
  await expect(before.call('get_products', WHOLESALE)).rejects.toThrow('HTTP 401');
  mountCredentials('third', `{"d": ${signingKeys[0]!.d}`);
  await agent.line(/The last good ones stay in use/);
  await after.call('get_products', WHOLESALE);

  // A locked table holds a booking in flight while the signal arrives.
  const blocker = new pg.Client(database.url);
  await blocker.connect();
  await blocker.query('BEGIN; LOCK idempotency_keys');
  const booking = after.call('create_media_buy', order());
  const waiting = `SELECT 1 FROM pg_stat_activity WHERE datname = current_database()
    AND wait_event_type = 'Lock' AND query ~* '^\\s*(insert|select|with).*idempotency_keys'`;
  await expect.poll(() => database.query(waiting)).not.toEqual([]);
  const stopped = agent.stop();
  await agent.line(/Draining/);
  await blocker.end();
  const answer = await booking;
  expect(answer.media_buy_id ?? answer.task_id).toBeTypeOf('string');
  const { code, stdout } = await stopped;
  expect(code).toBe(0);
  expect(stdout).not.toContain(signingKeys[0]!.d.slice(0, 8));
});

test('[build.agent-loads-little] the agent loads no operator, vendor adapter or embedded PostgreSQL', async () => {
  const listModules = folder.write(
    'list-modules.mjs',
    `import { registerHooks } from 'node:module';
     registerHooks({ load: (url, context, next) => (console.log(url), next(url, context)) });`,
  );
  const { stdout, stderr } = await launch([built[0]!, '--import', listModules, built[1]!, 'agent']).finished;
  expect(stderr).toContain('Set AVAILS_CONFIG');
  const files = stdout.split('\n').filter((url) => url.startsWith('file:'));
  const loaded = files.map((url) => readFileSync(new URL(url), 'utf8')).join('');
  expect(loaded).toContain('get_products');
  for (const sign of [
    'KUBERNETES_SERVICE_HOST',
    'GOOGLE_APPLICATION_CREDENTIALS',
    'postmaster.pid',
    'alembic_version',
  ])
    expect(loaded.includes(sign), sign).toBe(false);
});

test('[build.notices] the licences of what is bundled go with it', () => {
  const notices = readFileSync(join(folder.path, 'dist/THIRD-PARTY-NOTICES.txt'), 'utf8');
  for (const name of ['express', 'pg', 'kysely', 'zod', 'react'])
    expect(notices).toMatch(new RegExp(`^${name} \\d`, 'm'));
  expect(notices).toContain('Permission is hereby granted');
});
