// The release runs `avails dev` for ten days and stops. This tree then starts on its files and its data folder.
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ACCOUNT, buyerAt, displayPackage } from '../support/buyer.ts';
import { launchDev, scratchFolder } from '../support/cli.ts';
import { RELEASES } from './releases.ts';
import { readAnswers } from './support/answers.ts';
import type { Answers } from './support/answers.ts';
import type { Build } from './support/build.ts';
import { startClock } from './support/clock.ts';
import { withFlatSnapshotsAsReported } from './support/corrections.ts';
import { deskAt } from './support/desk.ts';
import type { Desk } from './support/desk.ts';
import { differences } from './support/differences.ts';
import { HISTORY_MS, makeHistory } from './support/history.ts';
import type { History } from './support/history.ts';
import { CACHE_SECONDS, forEachKind, KINDS, startPublisher } from './support/publishers.ts';
import type { Kind, Publisher } from './support/publishers.ts';
import { THIS_TREE } from './support/this-tree.ts';
import { endOutages, finishWaiting, leaveWaiting } from './support/waiting.ts';
import type { Waiting } from './support/waiting.ts';

function resourcesOf({ kind: name, changes }: Publisher) {
  const apiVersion = 'avails.dev/v1';
  return [
    { apiVersion, kind: 'AdapterConfig', metadata: { name }, spec: changes.adapterConfig },
    { apiVersion, kind: 'Tenant', metadata: { name }, spec: { ...changes.tenant, adapterRef: { name } } },
    ...Object.entries(changes.secrets).map(([path, value]) => {
      const [secret, key] = path.split('/');
      return { apiVersion: 'v1', kind: 'Secret', metadata: { name: secret }, stringData: { [key!]: value } };
    }),
  ];
}

describe.for(RELEASES)('the data folder of $version', (release) => {
  const stack = new AsyncDisposableStack();
  const clock = stack.use(startClock(-HISTORY_MS));
  let desks: Record<Kind, Desk>;
  let histories: Record<Kind, History>;
  let waiting: Record<Kind, Waiting>;
  let before: Record<Kind, Answers>, after: Record<Kind, Answers>;

  beforeAll(async () => {
    const folder = stack.use(scratchFolder());
    // Under root, PostgreSQL runs as another user.
    chmodSync(folder.path, 0o755);
    const publishers = await forEachKind(async (kind) => stack.use(await startPublisher(kind, clock)));
    const items = Object.values(publishers).flatMap(resourcesOf);
    const file = folder.write('tenants.json', JSON.stringify({ apiVersion: 'v1', kind: 'List', items }));
    const serve = async ({ program }: Build) => {
      const flags = ['--port=0', '--data-dir', join(folder.path, 'data')];
      return stack.use(await launchDev([process.execPath, clock.preload, program, 'dev', file, ...flags]));
    };
    const addressIn = ({ tenants }: any, kind: Kind) => tenants.find(({ name }: any) => name === kind);

    const released = await serve(release);
    desks = await forEachKind(async (kind) => deskAt(publishers[kind], addressIn(released, kind)));
    histories = await makeHistory(desks, clock);
    waiting = await forEachKind((kind) => leaveWaiting(desks[kind]));

    await clock.whileStopped(async () => {
      before = await forEachKind((kind) => readAnswers(desks[kind], { snapshots: true }));
      await released.stop();
      const upgraded = await serve(THIS_TREE);
      // With the tokens that the release printed.
      desks = await forEachKind(async (kind) =>
        deskAt(publishers[kind], { ...addressIn(released, kind), url: addressIn(upgraded, kind).url }),
      );
      after = await forEachKind((kind) => readAnswers(desks[kind], { snapshots: true }));
    });
    // Now, because each failed attempt doubles the wait for the next.
    Object.values(publishers).forEach(endOutages);
  });
  afterAll(() => stack.disposeAsync());

  test.for(KINDS)('%s: holds buys in every state, and spend at every kind of price', (kind) => {
    const buys = Object.values(before[kind].buys).map((buy) => buy.console);
    expect(new Set(buys.map(({ status }) => status))).toEqual(
      new Set([
        'pending_creatives',
        'pending_start',
        'active',
        'paused',
        'completed',
        'rejected',
        'canceled',
      ]),
    );
    const { active, edited, paused, canceled, completed } = histories[kind];
    for (const { media_buy_id } of [active, edited, paused, canceled, completed]) {
      const { packages } = before[kind].buys[media_buy_id].console;
      expect(packages.map(({ delivered }: any) => delivered.spend.amount > 0)).toEqual([true, true, true]);
    }
  });

  test.for(KINDS)('[upgrade.same-answers] %s: this tree gives every answer that the release gave', (kind) => {
    const expected = kind === 'kevel' ? withFlatSnapshotsAsReported(before[kind]) : before[kind];
    expect(differences(expected, after[kind])).toEqual([]);
  });

  test('[upgrade.same-answers] figures stay when this tree reads them from the ad server afresh', async () => {
    clock.skip(2 * CACHE_SECONDS * 1000);
    // A buy that finished days ago is not read again.
    const { active, edited, paused, held } = histories.kevel;
    for (const { media_buy_id } of [active, edited, paused, held]) {
      const { buyer, admin } = desks.kevel;
      const was = before.kevel.buys[media_buy_id].console.delivery;
      const read = async () => {
        await buyer.call('get_media_buy_delivery', { account: ACCOUNT, media_buy_ids: [media_buy_id] });
        return (await admin.call(`GET /media-buys/${media_buy_id}`)).delivery;
      };
      await expect.poll(read).not.toMatchObject({ asOf: was.asOf });
      expect(differences(was.totals, (await read()).totals)).toEqual([]);
    }
  });

  test.for(KINDS)('[upgrade.finishes-waiting] %s: this tree finishes what was waiting', (kind) =>
    finishWaiting(desks[kind], waiting[kind]),
  );

  test.for(KINDS)(
    "[upgrade.console-data] %s: the console's products sell, and its tokens open what they did",
    async (kind) => {
      const { book, as, url } = desks[kind];
      const buy = await book({ packages: [displayPackage({ product_id: 'from-console' })] }, as('bakery'));
      expect(buy.packages).toMatchObject([{ product_id: 'from-console', budget: 5000 }]);
      const revoked = buyerAt(url, histories[kind].revokedToken);
      await expect(revoked.call('get_media_buys', { account: ACCOUNT })).rejects.toThrow('HTTP 401');
    },
  );
});
