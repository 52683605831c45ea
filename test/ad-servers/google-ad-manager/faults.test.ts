import { expect, test } from 'vitest';
import type { Booked } from '../../../agent/adapters/google-ad-manager/resources.ts';
import type { Fault } from '../fake-server.ts';
import { geo, startFakeAdManager } from './fake/index.ts';
import type { FakeAdManager } from './fake/index.ts';
import { buyOf, connect, creative, noonIn, pkg } from './support.ts';

type Ads = ReturnType<typeof connect>;

/** As the job queue does. */
async function retried<T>(work: () => Promise<T>): Promise<T> {
  return work().catch((error) => (error.kind === 'retry' ? work() : Promise.reject(error)));
}

/** `prepare` returns the work to disturb. It runs once for each request that the work makes. */
async function failingEachRequest(
  fault: Fault,
  prepare: (ads: Ads, gam: FakeAdManager) => Promise<() => Promise<void>>,
): Promise<number> {
  await using gam = await startFakeAdManager();
  Object.assign(gam.network.habits, {
    autoActivates: false,
    pauseToEditReservation: true,
    uniqueNames: fault !== 'applyLate',
  });
  const ads = connect(gam);
  // What the adapter remembers is read once, so that every round makes the same requests.
  await ads.book();
  for (let nth = 0; ; nth++) {
    ads.call.advertiser = { id: `new-${nth}`, name: `New ${nth}` };
    const work = await prepare(ads, gam);
    gam.failOnce(fault, nth);
    await work();
    if (gam.faultFor) return nth;
  }
}

const liveItems = (gam: FakeAdManager, buyId: string) =>
  gam.ordersOf(buyId).map((order) => gam.lineItemsOf(order).filter(({ archived }) => !archived));

// The contract suite fails each request too. These add late and throttled requests, and the longest ways through.
test.each<Fault>(['throttle', 'applyLate'])(
  '[gam.books-once] %s at each request of a booking leaves one order',
  async (fault) => {
    const requests = await failingEachRequest(fault, async (ads, gam) => async () => {
      const content = creative();
      const placed = await retried(() => ads.upload(content));
      const buy = buyOf([pkg({ creatives: [placed], targeting: { geo_countries: ['US'] } }), pkg()]);
      const { ids } = await retried(() => ads.book(buy));
      const armed = gam.faultFor;
      gam.faultFor = undefined;
      await gam.applyLateRequests();
      expect((await ads.book(buy)).ids).toEqual(ids);
      gam.faultFor = armed;
      expect(liveItems(gam, buy.id)).toMatchObject([
        [{ serving: true, creatives: [placed.adServerId] }, { serving: false }],
      ]);
    });
    expect(requests).toBeGreaterThan(15);
  },
);

test.each<Fault>(['failBefore', 'dropAfter'])(
  '[gam.changes-once] %s at each request of a change and a cancellation loses neither',
  async (fault) => {
    const requests = await failingEachRequest(fault, async (ads, gam) => {
      const [old, fresh] = [await ads.upload(), await ads.upload()];
      const buy = await ads.book(buyOf([pkg({ creatives: [old] }), pkg({ creatives: [old] })]));
      const packages = [
        {
          ...buy.packages[0]!,
          goal: 7,
          endTime: noonIn(50),
          targeting: { geo_countries: ['CA'] },
          creatives: [fresh],
        },
        { ...buy.packages[1]!, canceled: true },
        pkg({ creatives: [fresh] }),
      ];
      return async () => {
        const changed: Booked = await retried(() => ads.update(buy, { packages }));
        const serving = { serving: true, creatives: [fresh.adServerId] };
        const edited = {
          goal: { units: '7' },
          targetEndTime: noonIn(50),
          targeting: { geoTargeting: { targetedGeos: [geo(2124)] } },
        };
        expect(liveItems(gam, buy.id)).toMatchObject([[{ ...serving, ...edited }, serving]]);
        await retried(() => ads.change(changed, { canceled: true }, { canceled: true }));
        expect(liveItems(gam, buy.id)).toEqual([]);
      };
    });
    expect(requests).toBeGreaterThan(25);
  },
);

test('[gam.abandon] a booking refused at any request is abandoned, and leaves nothing', async () => {
  const requests = await failingEachRequest('refuse', async (ads, gam) => {
    const buy = buyOf([pkg({ creatives: [await ads.upload()] })]);
    return async () => {
      await ads.book(buy).catch((error) => expect(error.kind).toBe('permanent'));
      const armed = gam.faultFor;
      gam.faultFor = undefined;
      await ads.server.abandonBuy(ads.call, buy);
      gam.faultFor = armed;
      expect(gam.ordersOf(buy.id)).toEqual([]);
      expect(
        gam.network.lineItems.filter(
          (item) => item.externalLineItemId === buy.packages[0]!.id && !item.archived,
        ),
      ).toEqual([]);
    };
  });
  expect(requests).toBeGreaterThan(10);
});

test('[gam.books-once] an order whose answer never came is found, and not made again', async () => {
  await using gam = await startFakeAdManager();
  const buy = buyOf();
  const giveUp = new AbortController();
  gam.faultFor = ({ path }) => {
    if (!path.endsWith('orders:batchCreate')) return undefined;
    setImmediate(() => giveUp.abort(new Error('Too long.')));
    return 'hangAfter';
  };
  await expect(connect(gam, {}, { signal: giveUp.signal }).book(buy)).rejects.toMatchObject({
    kind: 'retry',
  });
  await connect(gam).book(buy);
  expect(gam.network.orders).toMatchObject([{ status: 'APPROVED' }]);
});
