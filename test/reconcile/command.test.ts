import { expect, test } from 'vitest';
import { ADMIN_TOKEN, startTestAgent } from '../support/agent.ts';
import { write } from '../support/buyer.ts';
import { avails } from '../support/cli.ts';
import {
  backedUpBuy,
  liveOrder,
  NEWCOMER,
  newcomersOrder,
  restorableTenant,
  showing,
  VENDORS,
} from './restore.ts';

const reconcile = (url: string | undefined, args: string[] = [], token = ADMIN_TOKEN) =>
  avails(['reconcile', ...args], { env: { AVAILS_URL: url, AVAILS_ADMIN_TOKEN: token } });

test('[reconcile.command] it lists and changes nothing, then adopts and stops what it is told to', async () => {
  await using vendor = await VENDORS.Kevel!();
  await using tenant = await restorableTenant(vendor);
  const { media_buy_id } = await backedUpBuy(tenant);
  await tenant.call('update_media_buy', write({ media_buy_id, new_packages: [showing()] }));
  const book = async (request: object): Promise<string> =>
    (await tenant.call('create_media_buy', request)).media_buy_id;
  const [wanted, unwanted] = [
    await book(newcomersOrder()),
    await book(newcomersOrder({ po_number: 'PO\u001b[2J' })),
  ];
  for (let more = 0; more < 4; more++) await book(liveOrder());
  await tenant.restore();
  const run = (...args: string[]) => reconcile(tenant.seller.url, args);

  const writes = vendor.writes();
  const listed = await run();
  expect(listed).toMatchObject({ code: 3, stderr: '' });
  expect(listed.stdout).toContain('--set operator=');
  expect(listed.stdout).toContain('7 media buy(s) compared, 7 finding(s).');
  expect(listed.stdout).not.toContain('\u001b');

  const adopted = await run('--adopt-all', '--json');
  const { ok, actions, findings } = JSON.parse(adopted.stdout);
  expect([adopted.code, ok, vendor.writes()]).toEqual([3, false, writes]);
  expect(actions.map(({ result }: any) => result)).toEqual(Array(5).fill('done'));
  expect(findings).toMatchObject([{ mediaBuyId: unwanted }, { mediaBuyId: wanted }]);

  expect(await run('--adopt', findings[1].id)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('supply operator'),
  });
  expect(await run('--adopt', findings[1].id, '--set', `operator=${NEWCOMER.operator}`)).toMatchObject({
    code: 3,
  });
  // What is left is the other order, and the creative that the library lost.
  expect(await run('--stop-all')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`Stopped ${findings[0].id}`),
  });
  expect([...vendor.lines(wanted), ...vendor.lines(unwanted)]).toMatchObject([
    { serving: false, creativeIds: [] },
    { serving: false },
  ]);
});

test('[reconcile.command] wrong use exits 2, a refusal 1, and a blind spot 3', async () => {
  await using byHand = await startTestAgent({ adapterConfig: { manual: {} } });
  const { url } = byHand;
  expect(await reconcile(undefined)).toMatchObject({ code: 2, stderr: expect.stringContaining('--url') });
  expect(await reconcile(url, ['--stop-all', '--ours'])).toMatchObject({ code: 2 });
  expect(await reconcile(url, ['--stop-all', '--adopt-all'])).toMatchObject({ code: 2 });
  const refused = await reconcile(url, [], 'not-the-token');
  expect(refused).toMatchObject({ code: 1, stdout: '' });
  expect(refused.stderr).not.toContain('not-the-token');
  expect(await reconcile(url, ['--stop', 'nonsense'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('is gone'),
  });
  expect(await reconcile(url)).toMatchObject({ code: 3, stdout: expect.stringContaining('by hand') });
});
