import assert from 'node:assert/strict';
import { money } from '../../model/money.ts';
import { assertBookedOnce, assertNothingServes, assertServedAsBooked } from './expectations.ts';
import type { Cases } from './expectations.ts';
import type { ContractHarness } from './harness.ts';

export const bookingCases = ({ probe, person }: ContractHarness): Cases => ({
  'books a line for each package, and none serves without a creative': async (trial) => {
    const second = trial.package({ budget: money(999.99, trial.currency) });
    await assertBookedOnce(trial, await trial.book(trial.buy(trial.package(), second)));
  },

  'serves a buy that comes with its creatives': async (trial) => {
    await assertBookedOnce(trial, await trial.bookServing(2));
  },

  'serves nothing until creatives are associated':
    probe &&
    !person &&
    (async (trial) => {
      const buy = await trial.create(trial.buy(trial.package({ creatives: [await trial.upload()] })));
      assertNothingServes(trial, buy.id);
    }),

  'books once when asked twice':
    !person &&
    (async (trial) => {
      const buy = trial.buy(trial.package({ creatives: [await trial.upload()] }));
      const [first, second] = [await trial.book(buy), await trial.book(buy)];
      assert.deepEqual([second.ids.orderId, second.ids.packages], [first.ids.orderId, first.ids.packages]);
      await assertBookedOnce(trial, second);
    }),

  'books a paused buy paused': async (trial) => {
    const pkg = trial.package({ paused: true, creatives: [await trial.upload()] });
    const buy = await trial.book({ ...trial.buy(pkg), paused: true });
    await assertBookedOnce(trial, buy);
    await assertBookedOnce(trial, await trial.updateAll(buy, { paused: false }));
  },

  'gives the same content the same creative id, and other content another': async (trial) => {
    const creative = trial.creative();
    const { adServerId } = await trial.upload(creative);
    assert.equal((await trial.upload(creative)).adServerId, adServerId);
    assert.notEqual((await trial.upload()).adServerId, adServerId);
  },

  'serves exactly the creatives that are assigned, as they change': async (trial) => {
    const [a, b] = [await trial.upload(), await trial.upload()];
    let buy = await trial.book(trial.buy(trial.package()));
    for (const creatives of [[a], [a, b], [b], [], [a]])
      await assertBookedOnce(trial, (buy = await trial.updateAll(buy, { creatives })));
  },

  'pauses, resumes and cancels a buy': async (trial) => {
    let buy = await trial.bookServing(2);
    for (const changes of [{ paused: true }, { paused: false }, { canceled: true }, { canceled: true }])
      await assertServedAsBooked(trial, (buy = await trial.updateAll(buy, changes)));
  },

  'pauses or cancels one package and leaves the others serving': async (trial) => {
    const buy = await trial.bookServing(3);
    const packages = buy.packages.map((pkg, index) => ({
      ...pkg,
      paused: index === 0,
      canceled: index === 1,
    }));
    await assertServedAsBooked(trial, await trial.update(buy, { packages }));
  },

  'changes a budget and an end': async (trial) => {
    const raised = await trial.updateAll(await trial.bookServing(), {
      budget: money(30_000, trial.currency),
      goal: 2_400_000,
    });
    await assertBookedOnce(trial, raised);
    await assertBookedOnce(trial, await trial.updateAll(raised, { endTime: trial.midnight(32) }));
  },

  'adds a package, and stops it when the change is undone': async (trial) => {
    const buy = await trial.bookServing();
    const added = trial.package({ creatives: buy.packages[0]?.creatives });
    const grown = await trial.update(buy, { packages: [...buy.packages, added] });
    await assertBookedOnce(trial, grown);
    // A change that failed has stored no ids. One that a person finished has.
    await assertServedAsBooked(
      trial,
      await trial.update(grown, { packages: buy.packages, ids: (person ? grown : buy).ids }),
    );
    assert.ok(!probe?.line(grown.ids.packages[added.id] ?? '').serving, 'The added package still serves.');
  },

  'works from its ids alone on a buy that another system booked':
    probe?.disown &&
    (async (trial) => {
      const { ids, ...booked } = await trial.bookServing();
      probe.disown?.(booked.id);
      let buy = { ...booked, ids: { orderId: ids.orderId, packages: ids.packages } };
      await assertServedAsBooked(trial, buy);
      for (const changes of [
        { paused: true },
        { paused: false, budget: money(100, trial.currency), goal: 8000 },
        { canceled: true },
      ])
        await assertServedAsBooked(trial, (buy = await trial.updateAll(buy, changes)));
      assert.deepEqual([buy.ids.orderId, buy.ids.packages], [ids.orderId, ids.packages]);
      assert.deepEqual(probe.holdings(buy.id).lines, []);
    }),

  'abandons a buy that it never began': async (trial) => {
    const buy = trial.buy(trial.package());
    await trial.server.abandonBuy(trial.call, buy);
    assert.deepEqual(probe?.holdings(buy.id).lines ?? [], []);
  },

  'writes nothing in a dry run, and logs what it would have':
    probe &&
    (async (trial) => {
      const live = await trial.bookServing();
      const writes = probe.writes();
      trial.call.dryRun = true;
      const logged = async <T>(work: () => Promise<T>): Promise<T> => {
        trial.logs.length = 0;
        const result = await work();
        assert.notEqual(trial.logs.length, 0, 'Nothing was logged.');
        return result;
      };
      const dry = await logged(() => trial.bookServing());
      for (const buy of [dry, live]) await logged(() => trial.updateAll(buy, { paused: true }));
      const observed = await trial.server.readStatus(trial.call, dry);
      assert.ok(
        observed.every(({ state }) => state === 'live'),
        'A buy of a dry run was reported as stopped.',
      );
      assert.deepEqual(
        await trial.server.readDelivery(trial.call, dry, { from: trial.day(-5), to: trial.day(0) }),
        [],
      );
      await trial.server.abandonBuy(trial.call, live);
      assert.equal(probe.writes(), writes);
      await assertBookedOnce(trial, live);
    }),
});
