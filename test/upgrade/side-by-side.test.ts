// A rollout, step by step: the release's agent and this tree's serve one database. Each test builds on the last.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ACCOUNT } from '../support/buyer.ts';
import type { Replica } from '../support/replica.ts';
import { RELEASES } from './releases.ts';
import { readAnswers } from './support/answers.ts';
import { DAY_MS, startClock } from './support/clock.ts';
import { withGoalsAsHeld } from './support/corrections.ts';
import { CPM, deskAt } from './support/desk.ts';
import type { Desk } from './support/desk.ts';
import { differences } from './support/differences.ts';
import { HISTORY_MS, makeHistory } from './support/history.ts';
import type { History } from './support/history.ts';
import { tenantPods } from './support/pods.ts';
import type { TenantPods } from './support/pods.ts';
import { forEachKind, KINDS, startPublisher } from './support/publishers.ts';
import type { Kind, Publisher } from './support/publishers.ts';
import { THIS_TREE } from './support/this-tree.ts';
import { callThroughout } from './support/traffic.ts';
import { finishWaiting, leaveWaiting } from './support/waiting.ts';

type Side = 'released' | 'new';
const otherThan = (side: Side): Side => (side === 'new' ? 'released' : 'new');

const EDITS = [
  { budget: 9000.5, bid: 9.45, days: 35, added: [{ ...CPM, budget: 1250 }], total: 15_250.5 },
  { budget: 6000, bid: 5.05, days: 25, added: undefined, total: 12_250 },
];

/** Changes each thing that money is worked out from. */
async function edit(desk: Desk, buy: any, { budget, bid, days, added }: (typeof EDITS)[number]) {
  const [cpm, auction] = buy.packages;
  await desk.deliver(buy, 1, 2468);
  await desk.change(buy, { paused: true });
  await desk.change(buy, {
    paused: false,
    end_time: desk.publisher.clock.inDays(days),
    packages: [
      { package_id: cpm.package_id, budget },
      { package_id: auction.package_id, bid_price: bid },
    ],
    new_packages: added,
  });
}

describe.for(RELEASES)('beside $version', (release) => {
  const stack = new AsyncDisposableStack();
  const clock = stack.use(startClock(-HISTORY_MS - 6 * DAY_MS));
  const builds = { released: release, new: THIS_TREE };
  const running = {} as Record<Side, Record<Kind, Replica>>;
  const desks = {} as Record<Side, Record<Kind, Desk>>;
  let publishers: Record<Kind, Publisher>;
  let pods: Record<Kind, TenantPods>;
  let histories: Record<Kind, History>;

  async function start(side: Side) {
    running[side] = await forEachKind((kind) => pods[kind].start(builds[side], clock.preload));
    desks[side] = await forEachKind(async (kind) => deskAt(publishers[kind], running[side][kind]));
  }
  const stop = (side: Side) => forEachKind((kind) => running[side][kind].kill('SIGTERM'));
  const answersOf = (side: Side) => forEachKind((kind) => readAnswers(desks[side][kind]));

  /** The release reads first, so that an audit entry that is written in between is an addition. */
  const disagreements = () =>
    clock.whileStopped(async () => {
      const [released, current] = [await answersOf('released'), await answersOf('new')];
      // On Kevel this tree may be setting a goal again meanwhile, and the simulator holds none.
      const heldGoal = (kind: Kind) => (pkg: any) =>
        kind === 'manual' && pkg.adServerId ? publishers.manual.probe!.line(pkg.adServerId).goal : undefined;
      return KINDS.flatMap((kind) =>
        differences(withGoalsAsHeld(released[kind], heldGoal(kind)), current[kind], kind),
      );
    });

  beforeAll(async () => {
    publishers = await forEachKind(async (kind) => stack.use(await startPublisher(kind, clock)));
    pods = await forEachKind(async (kind) => stack.use(await tenantPods(publishers[kind].changes)));
    await forEachKind((kind) => pods[kind].migrate(release));
    await start('released');
    histories = await makeHistory(desks.released, clock);
  });
  afterAll(() => stack.disposeAsync());

  test("[upgrade.migrates-under-load] the release goes on selling through this tree's migrations", async () => {
    const moment = clock.now();
    const answers = () => clock.whileStopped(() => answersOf('released'), moment);
    const before = await answers();
    await forEachKind(async (kind) => {
      const { book, change } = desks.released[kind];
      const sell = async () => change(await book(), { paused: true });
      const { failures } = await callThroughout(sell, () => pods[kind].migrate(THIS_TREE));
      expect(failures).toEqual([]);
      expect((await fetch(`${running.released[kind].internalUrl}/readyz`)).status).toBe(200);
    });
    const after = await answers();
    for (const kind of KINDS) {
      // These two now count what was sold meanwhile.
      const { totals: _, creatives: __, ...kept } = before[kind];
      expect(differences(kept, after[kind], kind)).toEqual([]);
    }
  });

  test('[upgrade.same-answers] this tree starts beside it, and gives the same answers', async () => {
    await start('new');
    expect(await disagreements()).toEqual([]);
  });

  test('[upgrade.each-reads-the-other] each edits buys that the other made or edited, and both read them alike', async () => {
    const buys = await forEachKind(async (kind): Promise<[lastWriter: Side, buy: any][]> => [
      ['released', histories[kind].active],
      ['released', await desks.released[kind].book()],
      ['new', await desks.new[kind].book()],
    ]);
    for (const terms of EDITS) {
      clock.skip(2 * DAY_MS);
      await forEachKind(async (kind) => {
        for (const entry of buys[kind]) {
          const [reader, buy] = entry;
          entry[0] = otherThan(reader);
          await edit(desks[entry[0]][kind], buy, terms);
          const which = { account: ACCOUNT, media_buy_ids: [buy.media_buy_id] };
          const { media_buys } = await desks[reader][kind].buyer.call('get_media_buys', which);
          expect(media_buys[0], `${kind}, read by the ${reader} agent`).toMatchObject({
            status: 'active',
            total_budget: terms.total,
            packages: [
              { budget: terms.budget },
              { bid_price: terms.bid },
              { budget: 3000 },
              { budget: 1250 },
            ],
          });
        }
      });
      clock.skip(DAY_MS);
      expect(await disagreements()).toEqual([]);
    }
  });

  test("[upgrade.each-reads-the-other] the release sells a product to a token, both from this tree's console", async () => {
    await forEachKind(async (kind) => {
      const [{ admin }, { book, as }] = [desks.new[kind], desks.released[kind]];
      await admin.call('POST /products', { spec: { ...publishers[kind].product, id: 'later' } });
      await admin.call('POST /advertisers', { id: 'florist', name: 'Florist' });
      publishers[kind].issuedTokens.florist = (
        await admin.call('POST /advertisers/florist/tokens', {})
      ).token;
      const offered = async () =>
        (await as('florist').call('get_products', { buying_mode: 'wholesale' })).products;
      await expect.poll(offered).toContainEqual(expect.objectContaining({ product_id: 'later' }));
      const packages = [{ product_id: 'later', pricing_option_id: 'cpm-usd', budget: 700 }];
      expect(await book({ packages }, as('florist'))).toMatchObject({ packages });
    });
    expect(await disagreements()).toEqual([]);
  });

  // One runs at a time, because either could otherwise take any job.
  test('[upgrade.finishes-waiting] the release finishes what this tree left waiting, and the other way round', async () => {
    await stop('released');
    for (const leaver of ['new', 'released'] as const) {
      const waiting = await forEachKind((kind) => leaveWaiting(desks[leaver][kind]));
      await start(otherThan(leaver));
      expect(await disagreements()).toEqual([]);
      await stop(leaver);
      await forEachKind((kind) => finishWaiting(desks[otherThan(leaver)][kind], waiting[kind]));
    }
  });

  test('[upgrade.one-audit-chain] each finds the audit chain whole, which both have written to', async () => {
    await forEachKind(async (kind) => {
      for (const { avails } of Object.values(builds)) {
        const verdict = JSON.parse(
          await avails('audit', 'verify', '--json', '--database-url', pods[kind].database.url),
        );
        expect(verdict.ok).toBe(true);
        expect(verdict.checked).toBeGreaterThan(0);
      }
    });
  });
});
