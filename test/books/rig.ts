import { afterEach, beforeEach, vi } from 'vitest';
import { startBroadstreet } from '../ad-servers/broadstreet/fake.ts';
import { displayProduct } from '../ad-servers/display-product.ts';
import { AD_UNIT, startFakeAdManager } from '../ad-servers/google-ad-manager/fake/index.ts';
import { startKevel } from '../ad-servers/kevel/fake.ts';
import { adminAt } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent, TestAgentOptions } from '../support/agent.ts';
import { banner, displayPackage, order } from '../support/buyer.ts';
import { createDatabase } from '../support/database.ts';

const DAY_MS = 86_400_000;
/** Midnight in New York, in a month with no change of clocks. */
const FIRST_DAY = Date.parse('2031-06-01T04:00:00Z');

export const at = (days: number) => new Date(FIRST_DAY + days * DAY_MS).toISOString();
export const goTo = (days: number) => vi.setSystemTime(at(days));
const dayOf = (days: number) => at(Math.floor(days)).slice(0, 10);

/** Each test begins at the first midnight, on a clock that runs on from wherever it is set. */
export function controlTheClock() {
  beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'], now: FIRST_DAY, shouldAdvanceTime: true }));
  afterEach(() => void vi.useRealTimers());
}

export const PRICING = [
  { id: 'cpm-usd', model: 'cpm', currency: 'USD', fixedPrice: 10 },
  { id: 'auction', model: 'cpm', currency: 'USD', floorPrice: 5 },
  { id: 'flat', model: 'flat_rate', currency: 'USD', fixedPrice: 6000 },
];

export const productOn = (adServer: object, changes: object = {}) => ({
  ...displayProduct(adServer),
  formats: [{ kind: 'display_tag', width: 300, height: 250 }],
  pricing: PRICING,
  ...changes,
});

export const tag = (id = 'tag', content = '<p>Autumn</p>') =>
  banner({
    creative_id: id,
    format_kind: 'display_tag',
    assets: { tag: { asset_type: 'html', content }, landing_page_url: banner().assets.landing_page_url },
  });

const probed = <Fake extends Awaited<ReturnType<typeof startKevel | typeof startBroadstreet>>>(
  fake: Fake,
) => ({
  fake,
  options: { adapterConfig: fake.tenant.adapterConfig, secrets: fake.tenant.secrets },
  settings: fake.harness.productSettings,
  line: (id: string) => fake.probe.line(id),
  deliver: (id: string, day: string, impressions: number) => fake.probe.deliver(id, day, impressions),
  pause: (id: string) => fake.probe.pause(id),
});

/** Each vendor's fake, with what staff can do there. A line is known by the ad server's id. */
export const VENDORS = {
  async kevel() {
    const fake = await startKevel();
    const flight = (id: string) => fake.account.find('flight', id);
    return {
      ...probed(fake),
      forgetDelivery: () => void fake.account.delivery.splice(0),
      setDates: (id: string, start: string, end: string) =>
        void Object.assign(flight(id), { StartDateISO: start.slice(0, 19), EndDateISO: end.slice(0, 19) }),
      switchOffCreatives: () => fake.account.all('ad', () => true).forEach((ad) => (ad.IsActive = false)),
      isAssociation: (path: string) => /\/flight\/\d+\/creatives?/.test(path),
    };
  },
  async broadstreet() {
    const fake = await startBroadstreet();
    const local = (instant: number) =>
      new Date(instant - 4 * 3_600_000).toISOString().replace(/\.\d+Z/, '-04:00');
    return {
      ...probed(fake),
      forgetDelivery: () => void fake.network.records.splice(0),
      setDates: (id: string, start: string, end: string) =>
        void Object.assign(fake.network.campaign(id), {
          start_date: local(Date.parse(start)),
          end_date: local(Date.parse(end) - 1000),
        }),
      switchOffCreatives: () => void fake.network.placements.splice(0),
      isAssociation: (path: string) => path.includes('/placements'),
    };
  },
  async googleAdManager() {
    const fake = await startFakeAdManager();
    return {
      fake,
      options: { adapterConfig: { googleAdManager: fake.connection }, secrets: fake.secrets },
      settings: { adUnitIds: [AD_UNIT] },
      line(id: string) {
        const { serving, goal, targetEndTime } = fake.lineItem(id);
        return { serving, goal: Number(goal.units), endTime: new Date(targetEndTime).toISOString() };
      },
      deliver: (id: string, day: string, impressions: number) =>
        fake.deliver(id, { day, impressions, revenue: 0 }),
      forgetDelivery: () => void fake.network.delivery.splice(0),
      pause: (id: string) => void (fake.stored(id).held.paused = true),
      setDates: (id: string, startTime: string, targetEndTime: string) =>
        void Object.assign(fake.stored(id), { startTime, targetEndTime }),
      switchOffCreatives: () => fake.network.associations.forEach((one: any) => (one.status = 'INACTIVE')),
      isAssociation: (path: string) => path.includes('/lineItems/-/creatives'),
    };
  },
};

export const VENDOR_NAMES = Object.keys(VENDORS) as (keyof typeof VENDORS)[];

export const running = (packages: object[] = [{}], changes: object = {}) =>
  order({
    end_time: at(30),
    packages: packages.map((pkg) => displayPackage({ creatives: [tag()], ...pkg })),
    ...changes,
  });

export async function reportOn(seller: Pick<TestAgent, 'call'>, { media_buy_id }: any) {
  return (await seller.call('get_media_buy_delivery', { media_buy_ids: [media_buy_id] }))
    .media_buy_deliveries[0];
}

/** A publisher on a vendor's fake. `restart` changes its configuration and keeps its database. */
export async function publisherOn(name: keyof typeof VENDORS, extra: TestAgentOptions = {}) {
  const [vendor, database] = [await VENDORS[name](), await createDatabase()];
  const start = ({ tenant, adapterConfig, ...rest }: TestAgentOptions) =>
    startTestAgent({
      secrets: vendor.options.secrets,
      adapterConfig: { ...vendor.options.adapterConfig, sync: { deliveryCacheSeconds: 0 }, ...adapterConfig },
      tenant: { products: [productOn(vendor.settings)], ...tenant },
      database,
      ...rest,
    });
  const rig = {
    ...vendor,
    seller: await start(extra),
    staff: () => adminAt(rig.seller.url),
    async restart(changes: TestAgentOptions) {
      await rig.seller.stop();
      rig.seller = await start(changes);
    },
    /** The buy, with the ad server's ids for its packages as `lines`. */
    async book(packages?: object[], changes?: object) {
      const buy = await rig.seller.call('create_media_buy', running(packages, changes));
      const detail = await rig.staff().call(`GET /media-buys/${buy.media_buy_id}`);
      return { ...buy, lines: detail.packages.map(({ adServerId }: any) => adServerId) as string[] };
    },
    /** Impressions on the day that holds an instant, which is counted in days. */
    serve: (line: string, days: number, impressions: number) =>
      vendor.deliver(line, dayOf(days), impressions),
    spend: async (buy: any) => (await reportOn(rig.seller, buy)).totals.spend,
    async [Symbol.asyncDispose]() {
      await rig.seller.stop();
      await Promise.all([vendor.fake.close(), database.drop()]);
    },
  };
  return rig;
}
