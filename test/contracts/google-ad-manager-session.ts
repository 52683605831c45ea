import type { FakeRequest } from '../ad-servers/fake-server.ts';
import { PLACEMENT, startFakeAdManager } from '../ad-servers/google-ad-manager/fake/index.ts';
import type { FakeAdManager } from '../ad-servers/google-ad-manager/fake/index.ts';
import {
  buyOf,
  connect,
  EVERY_KIND,
  flatPkg,
  noonIn,
  pkg,
  settings,
  usd,
  videoPkg,
} from '../ad-servers/google-ad-manager/support.ts';
import { useReconciler } from './reconciler.ts';

const everySetting = settings({
  placementIds: [PLACEMENT],
  excludedAdUnitIds: ['21700000003'],
  priority: 6,
  frequencyCaps: [{ maxImpressions: 9, timeUnit: 'WEEK' }],
  keyValues: [{ key: 'section', values: ['ski'] }],
  creativeRotation: 'OPTIMIZED',
  roadblocking: 'ONLY_ONE',
  labelIds: ['5'],
  allowOverbook: true,
  skipInventoryCheck: true,
});

const everyOverlay = {
  geo_countries: ['US'],
  geo_regions: ['US-NY'],
  geo_postal_areas: [{ system: 'us_zip' as const, values: ['10001'] }],
  geo_metros_exclude: [{ system: 'nielsen_dma' as const, values: ['803'] }],
  device_type: ['mobile'],
  frequency_cap: { max_impressions: 3, per: 'devices', window: { interval: 1, unit: 'campaign' as const } },
  axe_include_segment: 'skiers',
};

async function useEverything(gam: FakeAdManager) {
  gam.network.habits.autoActivates = false;
  const ads = connect(
    gam,
    { axeIncludeKey: 'axei', teamIds: ['3'] },
    {
      advertiser: { id: 'acme', name: 'Acme' },
      tenant: { name: 'alpen', displayName: 'Alpen Post', timeZone: 'Europe/Vienna' },
    },
  );
  const { server, call } = ads;
  await server.checkConnection!(call);
  await Array.fromAsync(server.discoverInventory!(call));
  for (const kind of Object.values(EVERY_KIND)) await ads.upload(kind);

  const [first, second] = [await ads.upload(), await ads.upload({ width: 728, height: 90 }, 30)];
  const booked = await ads.book(
    buyOf([pkg({ settings: everySetting, targeting: everyOverlay, creatives: [first] })], {
      poNumber: 'PO-1',
    }),
  );
  const changes = {
    rate: usd(13),
    goal: 5,
    startTime: noonIn(3),
    endTime: noonIn(40),
    pacing: 'asap' as const,
  };
  let buy = await ads.change(booked, {
    ...changes,
    targeting: { device_type_exclude: ['ctv'] },
    creatives: [second],
  });
  buy = await ads.change(buy, {
    paused: true,
    targeting: everyOverlay,
    creatives: [{ ...first, weight: 70 }, second],
  });
  const added = [
    flatPkg(),
    flatPkg({ guaranteed: false }),
    pkg({ settings: settings({ lineItemType: 'SPONSORSHIP' }) }),
    pkg({ pricingModel: 'cpc', guaranteed: false, pacing: 'front_loaded' }),
    pkg({
      pricingModel: 'vcpm',
      settings: settings({ adUnitIds: [], runOfNetwork: true }),
      formats: [{ kind: 'display_tag' }],
    }),
    pkg({ formats: [{ kind: 'audio_hosted' }] }),
    videoPkg({ pricingModel: 'cpcv' }),
  ];
  buy = await ads.change(await ads.update(buy, { packages: [...buy.packages, ...added] }), {
    paused: false,
    goal: 6,
  });
  await server.readStatus(call, buy);
  await server.readSnapshots!(call, buy);
  for (const to of ['2030-01-02', '2030-01-09'])
    await server.readDelivery(call, buy, { from: '2030-01-01', to });
  await server.forecast!(call, {
    settings: everySetting,
    targeting: everyOverlay,
    range: { from: '2030-01-01', to: '2030-01-07' },
  });
  await ads.update(await ads.change(buy, { canceled: true }, { canceled: true }), buy);

  await useReconciler(server, call, (await ads.book(buyOf([pkg({ creatives: [first] })]))).id);

  const [submitted, draft] = [buyOf(), buyOf()];
  await connect(gam, { orderApproval: 'Manual' }).server.createBuy(call, submitted);
  gam.network.habits.availableUnits = 0;
  await server.createBuy(call, draft).catch(() => server.abandonBuy(call, draft));
}

/** What the adapter sends when each of its features is used. */
export async function recordRequests(): Promise<FakeRequest[]> {
  await using gam = await startFakeAdManager();
  await useEverything(gam);
  return gam.requests.filter(({ path }) => path.startsWith('/v1/'));
}
