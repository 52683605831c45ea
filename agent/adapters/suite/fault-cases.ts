import assert from 'node:assert/strict';
import { isAdapterError } from '../../model/ad-server/errors.ts';
import type { BookedBuy } from '../../model/ad-server/records.ts';
import { money } from '../../model/money.ts';
import { assertBookedOnce, assertNothingServes, assertServedAsBooked } from './expectations.ts';
import type { Cases } from './expectations.ts';
import type { ContractHarness, RequestFailure } from './harness.ts';
import { Trial } from './trial.ts';

interface Scenario {
  work(): Promise<BookedBuy>;
  /** `result` is missing when the work failed. */
  settle(result?: BookedBuy): Promise<void>;
}

/** Fails the first request of the work, then in a new run the second, and so on until none is left to fail. */
async function failEachRequest(
  harness: ContractHarness,
  failure: RequestFailure,
  prepare: (trial: Trial) => Promise<Scenario>,
): Promise<void> {
  for (let skip = 0, fired = true; fired; skip++) {
    // A new connection each time, so that what an adapter caches is asked for, and failed, too.
    const trial = new Trial(harness);
    const scenario = await prepare(trial);
    const disarm = harness.probe?.failRequest?.(skip, failure);
    const [outcome] = await Promise.allSettled([scenario.work()]);
    fired = disarm?.() ?? false;
    assert.ok(fired || skip > 0, 'No request reached the ad server.');
    try {
      if (outcome.status === 'rejected') {
        const error: unknown = outcome.reason;
        if (!fired || !isAdapterError(error)) throw error;
        assert.equal(error.kind, failure === 'refuse' ? 'permanent' : 'retry', error.message);
        const written = JSON.stringify([error.message, trial.logs]);
        for (const secret of Object.values(harness.secrets ?? {}))
          assert.ok(!written.includes(secret), 'A secret leaked.');
      }
      await scenario.settle(outcome.status === 'fulfilled' ? outcome.value : undefined);
    } catch (cause) {
      throw new Error(`With request ${skip + 1} failed (${failure}): ${String(cause)}`, { cause });
    }
  }
}

async function booking(trial: Trial, afterFailure: 'retry' | 'abandon'): Promise<Scenario> {
  const { countries } = trial.harness.adapter.capabilities.targeting;
  const creative = trial.creative();
  const buy = trial.buy(
    trial.package({ targeting: countries ? { geo_countries: ['US'] } : {} }),
    trial.package(),
  );
  const work = async (): Promise<BookedBuy> => {
    const creatives = [await trial.upload(creative)];
    return trial.book({ ...buy, packages: buy.packages.map((pkg) => ({ ...pkg, creatives })) });
  };
  return {
    work,
    async settle(result) {
      if (result || afterFailure === 'retry') return assertBookedOnce(trial, result ?? (await work()));
      await trial.server.abandonBuy(trial.call, buy);
      assertNothingServes(trial, buy.id);
    },
  };
}

async function change(trial: Trial, afterFailure: 'retry' | 'undo'): Promise<Scenario> {
  const buy = await trial.bookServing();
  const creatives = [await trial.upload()];
  const raised = { creatives, budget: money(10_000, trial.currency), goal: 800_000 };
  const packages = [trial.package({ creatives }), ...buy.packages.map((pkg) => ({ ...pkg, ...raised }))];
  const work = (): Promise<BookedBuy> => trial.update(buy, { packages });
  return {
    work,
    async settle(result) {
      if (result || afterFailure === 'retry') return assertBookedOnce(trial, result ?? (await work()));
      await assertServedAsBooked(trial, await trial.update({ ...buy, packages }, { packages: buy.packages }));
      assert.equal(trial.harness.probe?.holdings(buy.id).lines.filter(({ serving }) => serving).length, 1);
    },
  };
}

export function faultCases(harness: ContractHarness): Cases {
  if (!harness.probe?.failRequest) return {};
  const each = (failure: RequestFailure, prepare: (trial: Trial) => Promise<Scenario>) => () =>
    failEachRequest(harness, failure, prepare);
  return {
    'books exactly once when any request fails before it takes effect': each('before', (trial) =>
      booking(trial, 'retry'),
    ),
    'books exactly once when any request fails after it takes effect': each('after', (trial) =>
      booking(trial, 'retry'),
    ),
    'leaves nothing serving when any request of a booking is refused': each('refuse', (trial) =>
      booking(trial, 'abandon'),
    ),
    'changes a buy exactly once when any request fails after it takes effect': each('after', (trial) =>
      change(trial, 'retry'),
    ),
    'undoes a change when any of its requests is refused': each('refuse', (trial) => change(trial, 'undo')),
  };
}
