import { vi } from 'vitest';
import { refreshDelivery } from '../../agent/sales/delivery/read.ts';
import { selectBuys } from '../../agent/store/media-buys.ts';
import { adminAt } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';
import { audited } from '../support/audit.ts';
import { banner, displayPackage, inDays, order, write } from '../support/buyer.ts';

const advertisers = [
  { id: 'acme', name: 'Acme Outdoor' },
  { id: 'northwind', name: 'Northwind Media' },
  { id: 'tidewater', name: 'Tidewater Agency' },
  { id: 'trial', name: 'Trial buyer', sandbox: true },
];

/** Advertiser, brand, budget, the day it began and its length, and days on which it was paused. */
const FLIGHTS = [
  ['acme', 'acmeoutdoor', 48_000, -33, 45, []],
  ['northwind', 'lumenbank', 18_500, -29, 12, []],
  ['tidewater', 'saltmarsh', 36_000, -25, 40, [-16, -6]],
  ['northwind', 'kitefoods', 9000, -21, 4, []],
  ['acme', 'ridgeline', 27_500, -18, 30, []],
  ['tidewater', 'ferrycoffee', 7200, -12, 3, []],
  ['northwind', 'copperline', 62_000, -8, 35, []],
  ['tidewater', 'brightpier', 14_000, -4, 10, []],
] as const;

const accountOf = (brand: string) => {
  const reference = { domain: `${brand}.example` };
  return { brand: reference, account: { brand: reference, operator: 'agency.example' } };
};

/** An agent with a month of bookings behind it, all made through the buyers' door with the clock turned back. */
export async function startBusyTenant(picture: string) {
  const limits = [{ currency: 'USD', reviewAbove: 75_000 }];
  const users = [{ email: 'adops@harbornews.example', role: 'Admin' }];
  const tenant = { advertisers, limits, console: { users } };
  const past = await startTestAgent({ tenant });
  const creative = (id: string, name: string) => {
    const { assets } = banner();
    return banner({
      creative_id: id,
      name,
      assets: { ...assets, image_main: { ...assets.image_main, url: picture } },
    });
  };
  const now = Date.now();
  const ids: Record<string, string> = {};
  for (const [advertiser, brand, budget, began, days, pause] of FLIGHTS) {
    const [buyer, { account }] = [past.as(advertiser), accountOf(brand)];
    vi.setSystemTime(now + began * 86_400_000);
    const packages = [displayPackage({ budget, creatives: [creative(brand, 'Autumn banner')] })];
    const { media_buy_id } = await buyer.call(
      'create_media_buy',
      order({ ...accountOf(brand), packages, end_time: inDays(days) }),
    );
    for (const [index, day] of pause.entries()) {
      vi.setSystemTime(now + day * 86_400_000);
      await buyer.call('update_media_buy', write({ account, media_buy_id, paused: index === 0 }));
    }
    ids[brand] = media_buy_id;
  }
  vi.useRealTimers();
  await past.stop();

  const approvals = { creatives: 'Manual' };
  const running = await startTestAgent({ tenant: { ...tenant, approvals }, database: past.database });
  for (const buy of await selectBuys(running.agent.db, {}))
    await refreshDelivery(running.agent, buy, running.agent.closing);
  const admin = adminAt(running.url);
  await admin.call('POST /users', { email: 'trafficking@harbornews.example', role: 'Approver' });
  await admin.call('POST /advertisers', { id: 'fjord', name: 'Fjord Travel', adServerId: '4455667' });
  await admin.call('POST /advertisers/fjord/tokens', { label: 'Production' });

  const { account } = accountOf('copperline');
  const [{ packages }] = (
    await running.as('northwind').call('get_media_buys', { account, media_buy_ids: [ids.copperline] })
  ).media_buys;
  const raise = [{ package_id: packages[0].package_id, budget: 90_000 }];
  await running
    .as('northwind')
    .call('update_media_buy', write({ account, media_buy_id: ids.copperline, packages: raise }));
  await running.call('sync_creatives', write({ creatives: [creative('winter', 'Winter sale banner')] }));
  const large = [displayPackage({ budget: 120_000, targeting_overlay: { geo_countries: ['US'] } })];
  await running
    .as('tidewater')
    .call('create_media_buy', order({ ...accountOf('harborair'), packages: large }));
  await audited(running, 'approval.requested', 3);
  return { ...running, admin, ids, close: () => running.close().then(past.close) };
}
