import { expect, test } from 'vitest';
import { lastId } from './fake/index.ts';
import {
  ads,
  buyOf,
  connect,
  EVERY_KIND,
  gam,
  heldFor,
  pkg,
  PNG,
  refused,
  setUpEachTest,
  videoPkg,
  ZIP,
} from './support.ts';

setUpEachTest();

const destinationUrl = 'https://bergsport.example/winter';
const EXPECTED = {
  image: {
    imageCreative: {
      destinationUrl,
      primaryImageAsset: { assetByteArray: PNG.toString('base64') },
      thirdPartyImpressionTrackingUrls: ['https://count.example/i?r=%%CACHEBUSTER%%'],
    },
  },
  webp: { imageRedirectCreative: { destinationUrl, imageUrl: 'https://cdn.bergsport.example/winter.webp' } },
  html5: { html5Creative: { html5Asset: { assetByteArray: ZIP.toString('base64') } } },
  tag: {
    thirdPartyCreative: {
      snippet: '<script src="https://t.example/%%CACHEBUSTER%%"></script>',
      safeFrameCompatible: true,
    },
  },
  vast: {
    vastRedirectCreative: {
      vastXmlUrl: 'https://v.example/vast.xml',
      duration: '30s',
      destinationUrlType: 'NONE',
    },
  },
  video: {
    videoCreative: {
      sourceUrl: 'https://v.example/ad.mp4',
      vastInfo: { destinationUrl, duration: '15s', trackingUrls: [{ url: 'https://count.example/v' }] },
    },
  },
  audio: { size: { sizeType: 'AUDIO' }, audioCreative: { sourceUrl: 'https://v.example/ad.mp3' } },
};

test.each(Object.entries(EXPECTED))(
  '[gam.creatives] %s is uploaded once, and serves',
  async (kind, expected) => {
    const placed = await ads.upload(EVERY_KIND[kind]);
    expect(await connect(gam).server.uploadCreative(ads.call, { ...placed, name: 'Renamed' })).toBe(
      placed.adServerId,
    );
    expect(gam.network.creatives).toMatchObject([expected]);
    const booked = (placed.kind.startsWith('video') ? videoPkg : pkg)({
      formats: [{ kind: placed.kind }],
      creatives: [placed],
    });
    expect(heldFor(gam, await ads.book(buyOf([booked])))).toMatchObject({
      serving: true,
      creatives: [placed.adServerId],
    });
  },
);

test('two advertisers never share a creative', async () => {
  const first = await ads.upload();
  const second = await connect(gam, {}, { advertiser: { id: 'acme', name: 'Acme' } }).upload(first);
  expect(second.adServerId).not.toBe(first.adServerId);
});

test.each([
  [{ mediaUrl: 'https://cdn.example/page' }, 'not an image'],
  [{ kind: 'html5' }, 'not a zip'],
  [{ ...EVERY_KIND.vast, mediaUrl: undefined, markup: '<VAST/>' }, 'needs a URL'],
  [{ ...EVERY_KIND.vast, durationSeconds: undefined }, 'needs a duration'],
  [{ clickUrl: `https://a.example/${'x'.repeat(1024)}` }, '1024'],
] as const)(
  'a creative that Ad Manager cannot take is rejected with the reason (%#)',
  async (changes, text) => {
    await expect(ads.upload(changes)).rejects.toSatisfy(refused('CREATIVE_REJECTED', text));
    expect(gam.network.creatives).toEqual([]);
  },
);

test.each([
  ['refused', 'permanent'],
  ['timeout', 'retry'],
])('a download that ends as %s is a %s failure', async (reason, kind) => {
  const download = () => Promise.reject(Object.assign(new Error('No.'), { reason }));
  await expect(connect(gam, {}, { download }).upload()).rejects.toMatchObject({
    kind,
    options: { code: 'CREATIVE_INACCESSIBLE' },
  });
});

test('[gam.associations] a line item serves exactly its creatives, at their weights', async () => {
  const [a, b, c] = [await ads.upload(), await ads.upload(), await ads.upload()];
  let buy = await ads.book();
  const assign = async (...creatives: (typeof a)[]) => {
    buy = await ads.change(buy, { creatives });
    const { creativeRotationType, serving } = heldFor(gam, buy);
    const active = gam.network.associations.filter(({ status }) => status === 'ACTIVE');
    return [
      serving,
      creativeRotationType,
      Object.fromEntries(active.map((each) => [lastId(each.name), each.manualCreativeRotationWeight])),
    ];
  };
  expect(await assign(a, b)).toEqual([true, 'EVENLY', { [a.adServerId]: 10, [b.adServerId]: 10 }]);
  expect(await assign({ ...a, weight: 0 }, { ...b, weight: 75 }, { ...c, weight: 25 })).toEqual([
    true,
    'WEIGHTED',
    { [b.adServerId]: 75, [c.adServerId]: 25 },
  ]);
  expect(await assign()).toEqual([false, 'EVENLY', {}]);
  expect(await assign(a, { ...a, id: 'twin' })).toEqual([true, 'EVENLY', { [a.adServerId]: 10 }]);
});
