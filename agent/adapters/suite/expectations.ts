import assert from 'node:assert/strict';
import type { BookedBuy } from '../../model/ad-server/records.ts';
import type { Trial } from './trial.ts';

/** The ad server serves what the buy says, and the adapter sees no drift in it. */
export async function assertServedAsBooked({ harness, server, call }: Trial, buy: BookedBuy): Promise<void> {
  assert.ok(buy.ids.orderId, 'There is no order id.');
  for (const pkg of buy.packages) {
    const id = buy.ids.packages[pkg.id];
    assert.ok(id, `There is no id for package ${pkg.id}.`);
    if (!harness.probe) continue;
    const { serving, goal, endTime, creativeIds } = harness.probe.line(id);
    assert.equal(
      serving,
      !pkg.paused && !pkg.canceled && pkg.creatives.length > 0,
      `Line ${id} serving: ${serving}.`,
    );
    if (pkg.canceled) continue;
    assert.deepEqual({ goal, end: Date.parse(endTime) }, { goal: pkg.goal, end: Date.parse(pkg.endTime) });
    // Holding its creatives back is one way to keep a line paused.
    if (!pkg.paused)
      assert.deepEqual(creativeIds.toSorted(), pkg.creatives.map(({ adServerId }) => adServerId).toSorted());
  }
  const observed = await server.readStatus(call, buy);
  // Nobody can read an ad server that is worked by hand.
  if (harness.person && observed.length === 0) return;
  for (const { id, paused, canceled } of buy.packages) {
    const { state, budget, endTime } = observed.find(({ packageId }) => packageId === id) ?? {};
    const booked = canceled ? 'canceled' : paused ? 'paused' : 'live';
    assert.deepEqual({ state, budget, endTime }, { state: booked, budget: undefined, endTime: undefined });
  }
}

/** As above, and the ad server holds nothing else for the buy. */
export async function assertBookedOnce(trial: Trial, buy: BookedBuy): Promise<void> {
  await assertServedAsBooked(trial, buy);
  if (!trial.harness.probe) return;
  const { orderIds, lines } = trial.harness.probe.holdings(buy.id);
  assert.deepEqual(orderIds, [buy.ids.orderId]);
  assert.deepEqual(
    lines.map(({ id }) => id).toSorted(),
    buy.packages.map(({ id }) => buy.ids.packages[id] ?? '').toSorted(),
  );
}

export function assertNothingServes({ harness }: Trial, buyId: string): void {
  assert.deepEqual(harness.probe?.holdings(buyId).lines.filter(({ serving }) => serving) ?? [], []);
}

export type Cases = Record<string, false | undefined | ((trial: Trial) => Promise<void>)>;
