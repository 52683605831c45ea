import { expect, test } from 'vitest';
import { AD_UNIT, COMPANY, startFakeAdManager } from '../../ad-servers/google-ad-manager/fake/index.ts';
import { connect, lineItemId } from '../../ad-servers/google-ad-manager/support.ts';
import { buyerAt, write } from '../../support/buyer.ts';
import {
  assignment,
  creative,
  mediaBuy,
  mediaPackage,
  price,
  principal,
  product,
  START,
} from './source-database.ts';
import { prepareMove } from './support.ts';

test('[prebid.live-buy] on Ad Manager, the order that Prebid booked is the one that changes', async () => {
  await using gam = await startFakeAdManager();
  const booked = await connect(gam).bookLive({ startTime: START });
  const [orderId, lineId, { endTime, creatives }] = [
    booked.ids.orderId,
    lineItemId(booked),
    booked.packages[0]!,
  ];
  gam.deliver(lineId, {
    day: new Date(Date.now() - 2 * 86_400_000).toISOString().slice(0, 10),
    impressions: 2000,
    revenue: 25,
  });
  // Prebid's orders bear none of our marks.
  gam.network.orders[0].displayName = 'Acme - March';
  Object.assign(gam.stored(lineId), { displayName: 'Display', externalLineItemId: undefined });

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
        product('prod_by_ids', {
          implementation_config: { custom_targeting_keys: { include: { 11: ['22'] } } },
        }),
      ],
      pricing_options: ['prod_display', 'prod_profiled', 'prod_by_ids'].map((id) => price(id)),
      media_buys: [mediaBuy(orderId, { end_time: endTime, status: 'pending_creatives' }), mediaBuy('9999')],
      media_packages: [
        mediaPackage(orderId, 'pkg_1', { platform_line_item_id: lineId }),
        mediaPackage('9999', 'pkg_lost_1'),
      ],
      creatives: [creative('banner', { platform_creative_id: creatives[0]!.adServerId })],
      creative_assignments: [assignment(orderId, 'pkg_1', 'banner')],
    },
  });
  const { stdout } = await move.run(['--database-url', move.database.url]);
  expect(stdout).toContain('buy 9999: its line item on the ad server is not recorded');
  expect(stdout).toContain('product prod_by_ids: its custom targeting is stored by id');
  expect((await move.read()).config).toMatchObject({
    timeZone: 'America/New_York',
    advertisers: [{ adServerId: COMPANY }],
    inventoryProfiles: [{ id: 'sports', adServer: { adUnitIds: [AD_UNIT] } }],
    products: [
      { adServer: { adUnitIds: [AD_UNIT], priority: 8, keyValues: [{ key: 'section', values: ['news'] }] } },
      { inventoryProfile: 'sports', formats: [{ kind: 'image', width: 728, height: 90 }] },
    ],
  });

  await using agent = await move.serve({ endpoint: gam.url, requestsPerSecond: 1000 });
  const acme = buyerAt(agent.url, 'tok_acme_kept');
  const update = (changes: object) =>
    acme.call('update_media_buy', write({ media_buy_id: orderId, ...changes }));
  expect((await acme.call('get_media_buys', { media_buy_ids: [orderId] })).media_buys[0].status).toBe(
    'active',
  );
  const served = gam.lineItem(lineId).creatives;
  expect(served).toHaveLength(1);
  await update({ paused: true });
  expect(gam.lineItem(lineId)).toMatchObject({ status: 'PAUSED', serving: false });
  await update({ paused: false });
  await update({
    packages: [{ package_id: 'pkg_1', budget: 10_000, creative_assignments: [{ creative_id: 'banner' }] }],
  });
  expect(gam.lineItem(lineId)).toMatchObject({ serving: true, goal: { units: '800000' }, creatives: served });
  expect([gam.network.orders.length, gam.network.lineItems.length, gam.network.creatives.length]).toEqual([
    1, 1, 1,
  ]);

  const { media_buy_deliveries } = await acme.call('get_media_buy_delivery', { media_buy_ids: [orderId] });
  expect(media_buy_deliveries[0].totals).toMatchObject({ impressions: 2000, spend: 25 });
});
