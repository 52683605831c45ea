// The Kevel rows are those of a running Prebid 2.0.0, and the others follow its source. The fakes hold what it books.
import { expect, test, vi } from 'vitest';
import { SYSTEM } from '../../../agent/model/audit.ts';
import { decideApproval } from '../../../agent/sales/booking/decide.ts';
import { enterDelivery } from '../../../agent/sales/delivery/enter.ts';
import { selectApprovals } from '../../../agent/store/approvals.ts';
import { Trial } from '../../../index.ts';
import { startBroadstreet } from '../../ad-servers/broadstreet/fake.ts';
import {
  AD_UNIT,
  COMPANY,
  PLACEMENT,
  startFakeAdManager,
} from '../../ad-servers/google-ad-manager/fake/index.ts';
import { connect, lineItemId } from '../../ad-servers/google-ad-manager/support.ts';
import { KEVEL_API_KEY, startKevel } from '../../ad-servers/kevel/fake.ts';
import { finished, waiting } from '../../buys/buying.ts';
import { buyerAt, inDays, write } from '../../support/buyer.ts';
import {
  assignment,
  creative,
  END,
  mediaBuy,
  mediaPackage,
  price,
  principal,
  product,
  START,
  updates,
} from './source-database.ts';
import { prepareMove } from './support.ts';

const DAY = inDays(-2).slice(0, 10);

/** A tag, so that a copy of it needs no download. Prebid notes an upload with the creative's own id. */
const uploadedTag = creative('banner', {
  platform_creative_id: 'banner',
  assets: {
    click_url: { url: 'https://acmeoutdoor.example/autumn' },
    tag: { content: '<div>Autumn</div>' },
  },
});

/** Unless a person approved the buy, only the request says which product a package is of. */
const bookedPackage = (buyId: string, id: string, config: object = {}) =>
  mediaPackage(buyId, id, { product_id: null, ...config });

function buyerOf({ url }: { url: string }, media_buy_id: string) {
  const acme = buyerAt(url, 'tok_acme_kept');
  const ids = { media_buy_ids: [media_buy_id] };
  return {
    read: async () => (await acme.call('get_media_buys', ids)).media_buys[0],
    update: (changes: object) => acme.call('update_media_buy', write({ media_buy_id, ...changes })),
    refusal: (changes: object) => acme.refusal('update_media_buy', write({ media_buy_id, ...changes })),
    report: async () => (await acme.call('get_media_buy_delivery', ids)).media_buy_deliveries[0],
  };
}

/** These packages were sold at 12.50, and their product now costs 15, so a person decides on a raise. */
async function approveRaise(served: any, raise: Promise<any>) {
  const task = await raise;
  const approval = await waiting(served);
  expect(JSON.stringify(approval)).toContain('now costs 15 USD');
  await decideApproval(served.agent, approval.id, { by: SYSTEM, approve: true });
  await finished(buyerAt(served.url, 'tok_acme_kept'), task);
}

test('[prebid.live-buy] [prebid.pauses] on Ad Manager, the order that Prebid booked is the one that changes', async () => {
  await using gam = await startFakeAdManager();
  const prebid = connect(gam);
  const flight = { startTime: START, endTime: END };
  const [live, stopped] = [await prebid.bookLive(flight), await prebid.bookLive(flight)];
  await prebid.change(stopped, { paused: true });
  const [orderId, lineId, stoppedId] = [live.ids.orderId, lineItemId(live), lineItemId(stopped)];
  gam.deliver(lineId, { day: DAY, impressions: 2000, revenue: 25 });
  // Prebid's orders bear none of our marks.
  for (const order of gam.network.orders) order.displayName = `Acme ${order.name}`;
  for (const id of [lineId, stoppedId])
    Object.assign(gam.stored(id), { displayName: 'Display', externalLineItemId: undefined });

  const settings = { targeted_ad_unit_ids: [AD_UNIT], line_item_type: 'STANDARD', priority: 8 };
  await using move = await prepareMove({
    'harbor-news': {
      adapter_config: [
        {
          adapter_type: 'google_ad_manager',
          gam_network_code: gam.connection.networkCode,
          gam_service_account_json: gam.secrets['gam/key.json'],
          gam_network_timezone: 'America/New_York',
        },
      ],
      principals: [principal({ platform_mappings: { gam_advertiser_id: Number(COMPANY) } })],
      inventory_profiles: [
        {
          id: 1,
          profile_id: 'sports',
          inventory_config: { ad_units: [AD_UNIT] },
          format_ids: [{ id: 'display_728x90_image' }],
        },
      ],
      products: [
        product('prod_display', {
          implementation_config: { ...settings, custom_targeting_keys: { section: 'news' } },
        }),
        product('prod_profiled', { inventory_profile_id: 1 }),
        product('prod_assigned', { implementation_config: { targeted_ad_unit_ids: ['1'] } }),
        product('prod_nowhere'),
        product('prod_by_ids', {
          implementation_config: { custom_targeting_keys: { include: { 11: ['22'] } } },
        }),
      ],
      product_inventory_mappings: [
        { product_id: 'prod_assigned', inventory_type: 'ad_unit', inventory_id: AD_UNIT },
        { product_id: 'prod_assigned', inventory_type: 'placement', inventory_id: PLACEMENT },
      ],
      pricing_options: ['display', 'profiled', 'assigned', 'nowhere', 'by_ids'].map((id) =>
        price(`prod_${id}`),
      ),
      media_buys: [
        mediaBuy(orderId, { status: 'pending_creatives' }, [
          { targeting_overlay: { geo_countries: ['US'] } },
        ]),
        ...['mb_approved', '9999', 'gam_order_1f2e3d4c'].map((id) => mediaBuy(id)),
      ],
      media_packages: [
        bookedPackage(orderId, 'pkg_1', {
          platform_line_item_id: lineId,
          targeting_overlay: { geo_countries: ['AT'] },
        }),
        mediaPackage('mb_approved', 'pkg_approved_1', {
          budget: { total: 5000, currency: 'USD' },
          platform_order_id: stopped.ids.orderId,
          platform_line_item_id: stoppedId,
        }),
        bookedPackage('9999', 'pkg_lost_1'),
        bookedPackage('gam_order_1f2e3d4c', 'pkg_by_hand_1'),
      ],
      creatives: [uploadedTag],
      creative_assignments: [assignment(orderId, 'pkg_1', 'banner')],
      workflow_steps: [
        ...updates('mb_approved', { paused: true }),
        ...updates(orderId, {
          end_time: END,
          packages: [{ package_id: 'pkg_1', targeting_overlay: { geo_countries: ['AT'] } }],
        }),
      ],
    },
  });
  const { stdout } = await move.run(['--database-url', move.database.url]);
  for (const line of [
    'buy 9999: its line item on the ad server is not recorded',
    'buy gam_order_1f2e3d4c: its order on the ad server is not recorded',
    `buy ${orderId}: Prebid never sent the ad server its new dates`,
    `buy ${orderId}: Prebid never sent the ad server the new targeting of package pkg_1`,
    'product prod_by_ids: its custom targeting is stored by id',
    'product prod_nowhere: it names no ad unit or placement',
  ])
    expect(stdout).toContain(line);
  expect((await move.read()).config).toMatchObject({
    timeZone: 'America/New_York',
    advertisers: [{ adServerId: COMPANY }],
    inventoryProfiles: [{ id: 'sports', adServer: { adUnitIds: [AD_UNIT] } }],
    products: [
      { adServer: { adUnitIds: [AD_UNIT], placementIds: [PLACEMENT] } },
      { adServer: { adUnitIds: [AD_UNIT], priority: 8, keyValues: [{ key: 'section', values: ['news'] }] } },
      { inventoryProfile: 'sports', formats: [{ kind: 'image', width: 728, height: 90 }] },
    ],
  });

  await using agent = await move.serve(gam.connection);
  const { read, update, report } = buyerOf(agent, orderId);
  expect(await read()).toMatchObject({
    status: 'active',
    packages: [{ product_id: 'prod_display', targeting_overlay: { geo_countries: ['US'] } }],
  });
  const { creatives } = gam.lineItem(lineId);
  await update({ paused: true });
  expect(gam.lineItem(lineId)).toMatchObject({ status: 'PAUSED', serving: false });
  await update({ paused: false });
  await approveRaise(agent, update({ packages: [{ package_id: 'pkg_1', budget: 10_000 }] }));
  expect(gam.lineItem(lineId)).toMatchObject({ serving: true, goal: { units: '800000' }, creatives });
  expect((await report()).totals).toMatchObject({ impressions: 2000, spend: 25 });

  await update({ packages: [{ package_id: 'pkg_1', creative_assignments: [{ creative_id: 'banner' }] }] });
  const copy = gam.network.creatives[2];
  expect(copy.thirdPartyCreative.snippet).toBe('<div>Autumn</div>');
  expect(gam.lineItem(lineId)).toMatchObject({ serving: true, creatives: [copy.name.split('/').at(-1)] });

  const approved = buyerOf(agent, 'mb_approved');
  expect(await approved.read()).toMatchObject({ status: 'paused' });
  await approveRaise(agent, approved.update({ packages: [{ package_id: 'pkg_approved_1', budget: 6000 }] }));
  expect(gam.lineItem(stoppedId)).toMatchObject({ serving: false, goal: { units: '480000' } });
  await approved.update({ paused: false });
  expect(gam.lineItem(stoppedId).serving).toBe(true);
  expect([gam.network.orders.length, gam.network.lineItems.length]).toEqual([2, 2]);
});

test('[prebid.live-buy] on Kevel, the flights are found in the campaign that Prebid booked', async () => {
  await using kevel = await startKevel();
  const { account, probe } = kevel;
  const prebid = new Trial(kevel.harness);
  const terms = { startTime: START, endTime: END, creatives: [await prebid.upload()] };
  const { ids } = await prebid.book(prebid.buy(prebid.package(terms), prebid.package(terms)));
  const [first = '', second = ''] = Object.values(ids.packages);
  const buyId = 'mb_2519674f6b5a';
  const approved = (id: string) =>
    mediaPackage(buyId, id, {
      budget: { total: 5000, currency: 'USD' },
      platform_order_id: `kevel_${ids.orderId}`,
    });
  account.find('campaign', ids.orderId).Name = 'AdCP Campaign kevel_1f2e3d4c';
  for (const id of [first, second]) account.find('flight', id).Name = 'Premium display';
  probe.deliver(second, DAY, 2000);

  await using move = await prepareMove({
    'harbor-news': {
      adapter_config: [
        { adapter_type: 'kevel', kevel_api_key: KEVEL_API_KEY, kevel_manual_approval_required: false },
      ],
      principals: [principal({ platform_mappings: { kevel: { advertiser_id: '11' } } })],
      products: [product('prod_display')],
      pricing_options: [price('prod_display')],
      media_buys: [mediaBuy(buyId, {}, [{ pacing: 'front_loaded' }, {}]), mediaBuy('bs_77')],
      media_packages: [
        approved('pkg_prod_display_ffff_1'),
        approved('pkg_prod_display_0000_2'),
        bookedPackage('bs_77', 'pkg_elsewhere_1'),
      ],
      // Prebid uploads none to Kevel. The ads that serve were made there by a person.
      creatives: [creative('banner')],
      creative_assignments: [assignment(buyId, 'pkg_prod_display_ffff_1', 'banner')],
    },
  });
  const { stdout } = await move.run(['--database-url', move.database.url, '--kevel-priority-id=51']);
  expect(stdout).toContain('buy bs_77: its campaign on the ad server is not recorded');
  expect(stdout).toContain(`buy ${buyId}: creative banner is assigned, but not recorded`);

  await using agent = await move.serve(kevel.harness.connection);
  const { read, update, report } = buyerOf(agent, buyId);
  expect(await read()).toMatchObject({ status: 'active', total_budget: 10_000 });
  expect((await report()).by_package).toMatchObject([{ impressions: 0 }, { impressions: 2000, spend: 25 }]);
  const lines = () => [probe.line(first), probe.line(second)];
  const before = lines();
  await update({ paused: true });
  expect(lines()).toMatchObject([{ serving: false }, { serving: false }]);
  await update({ paused: false });
  expect(lines()).toEqual(before);
  await approveRaise(
    agent,
    update({ packages: [{ package_id: 'pkg_prod_display_0000_2', budget: 10_000, paused: true }] }),
  );
  expect(lines()).toEqual([before[0], { ...before[1], goal: 800_000, serving: false }]);
  expect(['campaign', 'flight'].map((kind) => account.all(kind as 'flight').length)).toEqual([1, 2]);
});

test('[prebid.live-buy] on Broadstreet, a buy moves if its campaign can stand for its package', async () => {
  await using broadstreet = await startBroadstreet({ timeZone: 'UTC' });
  const { network, probe } = broadstreet;
  const campaign = network.add(network.campaigns, {
    advertiser_id: 11,
    name: 'AdCP-unknown-Premium display',
    start_date: START,
    end_date: END,
  });
  const ad = network.add(network.advertisements, { advertiser_id: 11, name: 'Autumn banner' });
  network.placements.push({ campaign_id: campaign.id, advertisement_id: ad.id, zone_id: 31 });
  const [campaignId, buyId] = [String(campaign.id), `bs_${campaign.id}`];
  probe.deliver(campaignId, DAY, 2000);

  const inCampaign = (id: string, packageId: string) =>
    bookedPackage(`bs_${id}`, packageId, { platform_line_item_id: id });
  const zones = { targeted_zone_ids: ['31'], zone_targeting: [{ zone_id: '32' }] };
  const api_key = broadstreet.harness.secrets['broadstreet/token'];
  await using move = await prepareMove({
    'harbor-news': {
      adapter_config: [
        {
          adapter_type: 'broadstreet',
          config_json: { network_id: '77', api_key, default_advertiser_id: '11' },
        },
      ],
      principals: [principal()],
      products: [product('prod_display', { implementation_config: zones })],
      pricing_options: [price('prod_display')],
      media_buys: [
        mediaBuy(buyId, {}, [{ targeting_overlay: { geo_countries: ['US'] } }]),
        mediaBuy('bs_2', {}, [{}, {}]),
        mediaBuy('bs_3', { status: 'completed' }, [{}, {}]),
        ...['bs_4', 'bs_1760000000', 'buy_1f2e3d4c'].map((id) => mediaBuy(id)),
      ],
      media_packages: [
        inCampaign(campaignId, 'pkg_1'),
        ...['2', '3'].flatMap((id) => [inCampaign(id, `pkg_${id}_1`), inCampaign(id, `pkg_${id}_2`)]),
        inCampaign('4', 'pkg_paused_1'),
        bookedPackage('bs_1760000000', 'pkg_by_hand_1', { paused: true }),
        bookedPackage('buy_1f2e3d4c', 'pkg_simulated_1'),
      ],
      creatives: [uploadedTag, creative('other')],
      creative_assignments: [assignment(buyId, 'pkg_1', 'banner')],
      workflow_steps: updates('bs_4', { paused: true }),
    },
  });
  const { stdout } = await move.run(['--database-url', move.database.url]);
  for (const line of [
    'media buys: 2 loaded',
    `buy ${buyId}: Prebid never sent the ad server the targeting of package pkg_1`,
    'buy bs_2: its packages share one campaign',
    'buy bs_4: Prebid paused it by switching its advertisements off',
    'buy bs_1760000000: its campaign on the ad server is not recorded',
    'buy buy_1f2e3d4c: Prebid booked it on its mock ad server',
  ])
    expect(stdout).toContain(line);

  await using agent = await move.serve(broadstreet.harness.connection);
  const { read, update, refusal, report } = buyerOf(agent, buyId);
  expect(await read()).toMatchObject({ status: 'active' });
  expect((await report()).totals).toMatchObject({ impressions: 2000, spend: 25 });
  expect(await buyerOf(agent, 'bs_3').report()).toMatchObject({ status: 'reporting_delayed' });
  await update({ paused: true });
  expect(probe.line(campaignId).serving).toBe(false);
  await update({ paused: false });
  expect(probe.line(campaignId)).toMatchObject({ serving: true, creativeIds: [String(ad.id)] });

  // A swap that fails halfway is taken back with a copy of what served before.
  broadstreet.failOnce('refuse', ({ body }) => body?.zone_id === 32);
  await refusal({ packages: [{ package_id: 'pkg_1', creative_assignments: [{ creative_id: 'other' }] }] });
  const advertisement_id = network.advertisements.find(({ html }) => html === '<div>Autumn</div>')?.id;
  expect(network.placements).toMatchObject([31, 32].map((zone_id) => ({ advertisement_id, zone_id })));
  expect(network.campaigns).toHaveLength(1);
});

test('[prebid.live-buy] on Triton, a change is a task about the campaign that Prebid booked', async () => {
  const audio = { url: 'https://cdn.acmeoutdoor.example/spot.mp3', duration_ms: 30_000 };
  await using move = await prepareMove({
    'harbor-news': {
      adapter_config: [{ adapter_type: 'triton', triton_station_id: 'WHBR-FM' }],
      principals: [principal({ platform_mappings: { triton: { advertiser_id: 'adv-9' } } })],
      products: [product('prod_display', { format_ids: [{ id: 'audio_standard_30s' }] })],
      pricing_options: [price('prod_display')],
      media_buys: [mediaBuy('triton_c-481')],
      media_packages: [bookedPackage('triton_c-481', 'pkg_1')],
      creatives: [
        creative(
          'spot',
          { platform_creative_id: 'spot', assets: { audio } },
          { format: 'audio_standard_30s' },
        ),
      ],
      creative_assignments: [assignment('triton_c-481', 'pkg_1', 'spot')],
    },
  });
  await move.run(['--database-url', move.database.url]);
  await using seller = await move.serve();
  const { agent } = seller;
  const { read, update, report } = buyerOf(seller, 'triton_c-481');
  expect(await read()).toMatchObject({ status: 'active' });

  expect(await update({ paused: true })).toMatchObject({ status: 'submitted' });
  const handOffs = () => selectApprovals(agent.db, { status: 'waiting', kind: 'handOff' }, 10);
  const task = await vi.waitUntil(async () => (await handOffs())[0], 30_000);
  expect((task.details as any).details).toMatchObject({
    campaign: { adServerId: 'c-481', advertiser: { adServerId: 'adv-9' } },
    flights: [{ action: 'update', changed: ['status'], status: 'Paused', stations: ['WHBR-FM'] }],
  });
  await decideApproval(agent, task.id, { by: SYSTEM, approve: true });
  await expect.poll(read).toMatchObject({ status: 'paused' });

  await enterDelivery(agent, SYSTEM, 'triton_c-481', [
    { packageId: 'pkg_1', day: DAY, impressions: 800, spend: 10 },
  ]);
  expect((await report()).totals).toMatchObject({ impressions: 800, spend: 10 });
});
