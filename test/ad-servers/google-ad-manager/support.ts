import { randomUUID } from 'node:crypto';
import { beforeEach } from 'vitest';
import { googleAdManagerAdapter } from '../../../agent/adapters/google-ad-manager/index.ts';
import type { Booked, Buy, Package } from '../../../agent/adapters/google-ad-manager/resources.ts';
import type { AdvertiserCall } from '../../../agent/model/ad-server/contract.ts';
import type { AdCreative, AdServerIds } from '../../../agent/model/ad-server/records.ts';
import { money } from '../../../agent/model/money.ts';
import { AD_UNIT, COMPANY, startFakeAdManager, VIDEO_AD_UNIT } from './fake/index.ts';
import type { FakeAdManager } from './fake/index.ts';

export const PNG = Buffer.from('\x89PNG\r\n\x1a\n a small picture', 'latin1');
export const ZIP = Buffer.from('PK\x03\x04 a small archive', 'latin1');

export const usd = (amount: number | string) => money(amount, 'USD');

/** Read once, so that a run across midnight counts all its days from the same one. */
const NOW = Date.now();

/** Noon in New York, give or take summer time. */
export const noonIn = (days: number) =>
  `${new Date(NOW + days * 86_400_000).toISOString().slice(0, 10)}T17:00:00.000Z`;
const [START, END] = [noonIn(2), noonIn(31)];

export const settings = (changes: object = {}) =>
  googleAdManagerAdapter.productSchema.parse({ adUnitIds: [AD_UNIT], ...changes });

export const pkg = (changes: Partial<Package> = {}): Package => ({
  id: `pkg_${randomUUID()}`,
  productId: 'front-page',
  productName: 'Front page',
  settings: settings(),
  guaranteed: true,
  pricingModel: 'cpm',
  rate: usd(12.5),
  budget: usd(5000),
  goal: 400_000,
  startTime: START,
  endTime: END,
  pacing: 'even',
  paused: false,
  canceled: false,
  formats: [{ kind: 'image', width: 300, height: 250 }],
  targeting: {},
  creatives: [],
  terms: {},
  ...changes,
});

export const videoPkg = (changes: Partial<Package> = {}) =>
  pkg({
    settings: settings({ adUnitIds: [VIDEO_AD_UNIT], videoPlayerSizes: [{ width: 640, height: 360 }] }),
    formats: [{ kind: 'video_vast', durationSeconds: 30 }],
    ...changes,
  });

export const flatPkg = (changes: Partial<Package> = {}) =>
  pkg({ pricingModel: 'flat_rate', rate: usd(8000), budget: usd(8000), goal: undefined, ...changes });

export const buyOf = (packages = [pkg()], changes: Partial<Buy> = {}): Buy => ({
  id: `mb_${randomUUID()}`,
  brandDomain: 'bergsport.example',
  currency: 'USD',
  startTime: START,
  endTime: END,
  paused: false,
  canceled: false,
  packages,
  ...changes,
});

export const creative = (changes: Partial<AdCreative> = {}): AdCreative => ({
  id: 'banner',
  name: 'Winter banner',
  kind: 'image',
  width: 300,
  height: 250,
  contentHash: randomUUID(),
  mediaUrl: 'https://cdn.bergsport.example/winter.png',
  clickUrl: 'https://bergsport.example/winter',
  impressionTrackers: [],
  assets: {},
  ...changes,
});

export const EVERY_KIND: Record<string, Partial<AdCreative>> = {
  image: { impressionTrackers: ['https://count.example/i?r={CACHEBUSTER}'] },
  webp: { mediaUrl: 'https://cdn.bergsport.example/winter.webp' },
  html5: { kind: 'html5', mediaUrl: 'https://cdn.bergsport.example/winter.zip' },
  tag: {
    kind: 'display_tag',
    mediaUrl: undefined,
    clickUrl: undefined,
    markup: '<script src="https://t.example/{CACHEBUSTER}"></script>',
  },
  vast: {
    kind: 'video_vast',
    width: undefined,
    height: undefined,
    durationSeconds: 30,
    mediaUrl: 'https://v.example/vast.xml',
    clickUrl: undefined,
  },
  video: {
    kind: 'video_hosted',
    width: 1920,
    height: 1080,
    durationSeconds: 15,
    mediaUrl: 'https://v.example/ad.mp4',
    impressionTrackers: ['https://count.example/v'],
  },
  audio: {
    kind: 'audio_hosted',
    width: undefined,
    height: undefined,
    durationSeconds: 20,
    mediaUrl: 'https://v.example/ad.mp3',
  },
};

const FILES: Record<string, [Uint8Array, string]> = {
  png: [PNG, 'application/octet-stream'],
  zip: [ZIP, 'application/zip'],
  webp: [Buffer.from('RIFF....WEBP'), 'image/webp'],
};

/** The adapter, connected to a fake, and the calls that the agent makes in the order that it makes them. */
export function connect(
  fake: FakeAdManager,
  connection: object = {},
  callChanges: Partial<AdvertiserCall> = {},
  secrets = {},
) {
  const known: Record<string, string> = { ...fake.secrets, ...secrets };
  const server = googleAdManagerAdapter.connect(
    googleAdManagerAdapter.connectionSchema.parse({ ...fake.connection, ...connection }),
    {
      secret: ({ name, key }) => known[`${name}/${key}`] ?? '',
    },
  );
  const logs: any[] = [];
  const log = (fields: object, message: string) => void logs.push({ ...fields, message });
  const call: AdvertiserCall = {
    tenant: { name: 'harbor', displayName: 'Harbor News', timeZone: 'America/New_York' },
    advertiser: { id: 'bergsport', name: 'Bergsport', adServerId: COMPANY },
    log: { debug: log, info: log, warn: log, error: log },
    audit: (operation, details) => log(details, operation),
    dryRun: false,
    signal: new AbortController().signal,
    download: async (url) => {
      const [bytes, contentType] = FILES[url.split('.').at(-1)!] ?? [Buffer.from('<html>'), 'text/html'];
      return { bytes, contentType };
    },
    ...callChanges,
  };
  const upload = async (changes: Partial<AdCreative> = {}, weight?: number) => {
    const content = creative(changes);
    return { ...content, weight, adServerId: await server.uploadCreative(call, content) };
  };
  const serve = async (buy: Booked, previous: Buy = buy) => {
    if ([...buy.packages, ...previous.packages].some(({ creatives }) => creatives.length))
      await server.associateCreatives(call, buy);
    return buy;
  };
  const book = async (buy = buyOf()) =>
    serve({ ...buy, ids: (await server.createBuy(call, buy)) as AdServerIds });
  const update = async (previous: Booked, changes: Partial<Buy>) => {
    const buy = { ...previous, ...changes };
    return serve({ ...buy, ids: (await server.updateBuy(call, buy, previous)) as AdServerIds }, previous);
  };
  return {
    server,
    call,
    logs,
    upload,
    book,
    update,
    /** One package, with a creative. */
    bookLive: async (changes: Partial<Package> = {}) =>
      book(buyOf([pkg({ creatives: [await upload()], ...changes })])),
    /** Changes every package. */
    change: (buy: Booked, changes: Partial<Package>, ofBuy: Partial<Buy> = {}) =>
      update(buy, { ...ofBuy, packages: buy.packages.map((each) => ({ ...each, ...changes })) }),
  };
}

export let gam: FakeAdManager;
export let ads: ReturnType<typeof connect>;

/** Gives each test of a file a new network in `gam`, and the adapter connected to it in `ads`. */
export function setUpEachTest(): void {
  beforeEach(async () => {
    gam = await startFakeAdManager();
    ads = connect(gam);
    return () => gam.close();
  });
}

export const lineItemId = (buy: Booked, index = 0) => buy.ids.packages[buy.packages[index]!.id]!;

/** What the fake holds for a package. */
export const heldFor = (fake: FakeAdManager, buy: Booked, index = 0) => fake.lineItem(lineItemId(buy, index));

export const refused = (code: string, text: string, field?: string) => (error: any) =>
  error.kind === 'permanent' &&
  error.options.code === code &&
  error.message.includes(text) &&
  (!field || error.options.field === field);
