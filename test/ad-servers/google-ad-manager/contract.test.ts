import { afterAll, describe } from 'vitest';
import { googleAdManagerAdapter } from '../../../agent/adapters/google-ad-manager/index.ts';
import type { AdServerProbe, HeldLine } from '../../../agent/adapters/suite/harness.ts';
import { testContract } from '../contract.ts';
import { failRequestOn } from '../fail-request.ts';
import { AD_UNIT, lastId, startFakeAdManager } from './fake/index.ts';

const gam = await startFakeAdManager();
afterAll(() => gam.close());

function line(id: string): HeldLine {
  const { serving, goal, targetEndTime, creatives } = gam.lineItem(id);
  return { id, serving, goal: Number(goal.units), endTime: targetEndTime, creativeIds: creatives };
}

const ordersOf = (buyId: string) =>
  gam.network.orders.filter(({ displayName, status }) => displayName.includes(buyId) && status !== 'DELETED');

const probe: AdServerProbe = {
  line,
  holdings: (buyId) => ({
    orderIds: ordersOf(buyId).map(({ name }) => lastId(name)),
    lines: ordersOf(buyId).flatMap((order) => gam.lineItemsOf(order).map(({ name }) => line(lastId(name)))),
  }),
  writes: () => gam.writes().filter(({ path }) => !/\/reports|:runTrafficData/.test(path)).length,
  deliver(id, day, impressions) {
    const { units, nanos } = gam.stored(id).rate;
    gam.deliver(id, { day, impressions, revenue: (impressions * (Number(units) + nanos / 1e9)) / 1000 });
  },
  pause(id) {
    gam.stored(id).held.paused = true;
  },
  disown(buyId) {
    for (const order of ordersOf(buyId)) {
      for (const { name } of gam.lineItemsOf(order))
        Object.assign(gam.stored(lastId(name)), { displayName: name, externalLineItemId: undefined });
      order.displayName = order.name;
    }
  },
  failRequest: failRequestOn(gam),
};

describe('[adapters.contract] [adapters.exactly-once]', () =>
  testContract({
    adapter: googleAdManagerAdapter,
    connection: gam.connection,
    secrets: gam.secrets,
    productSettings: { adUnitIds: [AD_UNIT] },
    probe,
  }));
