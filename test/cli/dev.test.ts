import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lockHolder } from '../../cli/dev/postgres-data.ts';
import { readBuy, runBuyerFlow } from '../support/buyer-flow.ts';
import { buyerAt } from '../support/buyer.ts';
import { avails, AVAILS, launch, launchDev, ROOT, scratchFolder } from '../support/cli.ts';
import { createDatabase } from '../support/database.ts';

const example = readFileSync(join(ROOT, 'examples/tenant.yaml'), 'utf8');
const withOwnToken = example.replace(
  'name: Acme Outdoor',
  'name: Acme Outdoor\n      tokenSecretRef: { name: acme, key: token }',
);
const WHOLESALE = { buying_mode: 'wholesale' };
const dev = (dataDir: string, ...args: string[]) => [
  ...AVAILS,
  'dev',
  '--port=0',
  '--data-dir',
  dataDir,
  ...args,
];

test(
  '[dev.main-job] [dev.survives-a-kill] a buy and its token outlive Ctrl-C and SIGKILL',
  { timeout: 300_000 },
  async () => {
    using folder = scratchFolder();
    const postgres = join(folder.path, 'postgres');
    await using first = await launchDev(dev(folder.path), { detached: true });
    const [{ url, tokens, adminToken, metricsUrl }] = first.tenants;
    expect(first.tenants).toEqual([
      {
        name: 'harbor-news',
        url: expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+$/),
        metricsUrl,
        adminToken: expect.stringMatching(/^avl_/),
        tokens: { acme: expect.stringMatching(/^avl_/), trial: expect.stringMatching(/^avl_/) },
      },
    ]);
    const buy = await runBuyerFlow(url, tokens.acme);
    expect(await (await fetch(metricsUrl)).text()).toContain('create_media_buy');

    const rival = await launch(dev(folder.path)).finished;
    expect(rival).toMatchObject({ code: 1, stderr: expect.stringContaining('Stop the other "avails dev"') });

    const { code, stdout, stderr } = await first.stop('SIGINT');
    expect([code, stdout.trim().split('\n').length, lockHolder(postgres)]).toEqual([0, 1, undefined]);
    expect(stderr).not.toMatch(/"level":"(error|fatal)"|avl_/);

    const restart = async () => {
      const again = await launchDev(dev(folder.path));
      expect(again.tenants[0]).toMatchObject({ tokens, adminToken });
      expect(await readBuy(again.tenants[0].url, tokens.acme, buy.media_buy_id)).toEqual(buy);
      return again;
    };
    await using second = await restart();
    process.kill(lockHolder(postgres)!.pid, 'SIGKILL');
    await second.stop('SIGKILL');
    await using third = await restart();
    await third.stop('SIGKILL');
    await expect.poll(() => lockHolder(postgres), { message: 'PostgreSQL was left running' }).toBeUndefined();
  },
);

test('[dev.tenants-apart] two tenants of one name have their own databases and tokens', async () => {
  using folder = scratchFolder();
  const inNamespace = (text: string, name: string) =>
    text.replaceAll('metadata:\n', `metadata:\n  namespace: ${name}\n`);
  const secret =
    'apiVersion: v1\nkind: Secret\nmetadata:\n  name: acme\nstringData:\n  token: |\n    my-own-token\n';
  folder.write('a.yaml', inNamespace(`${withOwnToken}---\n${secret}`, 'a'));
  folder.write('b.yml', inNamespace(example, 'b'));
  await using running = await launchDev(dev(join(folder.path, 'data'), folder.path));
  const [a, b] = running.tenants;
  expect(a.tokens.acme).toBe('my-own-token');
  await runBuyerFlow(a.url, a.tokens.acme);
  await expect(buyerAt(b.url, a.tokens.acme).call('get_products', WHOLESALE)).rejects.toThrow('HTTP 401');
  const list = { status_filter: ['paused'] };
  expect((await buyerAt(a.url, a.tokens.acme).call('get_media_buys', list)).media_buys).toHaveLength(1);
  expect((await buyerAt(b.url, b.tokens.acme).call('get_media_buys', list)).media_buys).toEqual([]);
});

test('[dev.first-call] with a database of your own, the printed call works as pasted', async () => {
  using folder = scratchFolder();
  await using database = await createDatabase({ empty: true });
  await using running = launch(dev(folder.path, '--database-url', database.url));
  await running.line(/Ctrl-C/);
  const [, url, token, body] = /curl (\S+).*Bearer (\S+)'.*-d '(.*?)'/s.exec(running.output.stdout)!;
  const headers = [...running.output.stdout.matchAll(/-H '(.*?): (.*?)'/g)].map(([, name, value]) => [
    name,
    value,
  ]);
  const answer = await fetch(url!, { method: 'POST', headers: Object.fromEntries(headers), body });
  expect((await answer.json()).result.structuredContent.products).toHaveLength(2);
  expect(running.output.stdout).toMatch(new RegExp(`Token of acme +${token}`));
  expect(await database.query('SELECT version FROM schema_migrations')).not.toEqual([]);
  expect(existsSync(join(folder.path, 'postgres'))).toBe(false);
});

test('[dev.missing-secret] a missing Secret is named before anything starts', async () => {
  using folder = scratchFolder();
  const result = await avails(['dev', folder.write('t.yaml', withOwnToken)], { cwd: folder.path });
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('key token of Secret acme') });
  expect(existsSync(join(folder.path, '.avails'))).toBe(false);
});
