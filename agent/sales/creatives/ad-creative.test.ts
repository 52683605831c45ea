import { expect, test } from 'vitest';
import { image, link, named, text, video } from '../../../test/creatives/samples.ts';
import { toAdCreative } from './ad-creative.ts';

const ad = (asset: any, formats?: any) => toAdCreative({ id: 'c', asset } as any, formats);

test('[creative.assets-by-role] each URL lands in its own field, in any order', () => {
  const assets = Object.entries({
    click_url: link('https://acme.example/landing'),
    a_privacy_policy_url: link('https://acme.example/privacy', 'clickthrough'),
    click_tracker: link('https://count.example/click', 'tracker_pixel'),
    impression_tracker: link('https://count.example/seen'),
    a_logo: image(300, 250, 'logo'),
    banner_image: image(),
  });
  const [forwards, backwards] = [assets, assets.toReversed()].map((entries) =>
    ad(named('display_300x250', Object.fromEntries(entries))),
  );
  expect(forwards).toMatchObject({
    kind: 'image',
    mediaUrl: image().url,
    clickUrl: 'https://acme.example/landing',
    impressionTrackers: ['https://count.example/seen'],
  });
  expect(backwards).toEqual(forwards);
});

test.each([
  [
    named('video_standard_30s', { thumbnail: image(), video: video() }),
    { kind: 'video_hosted', mediaUrl: video().url, width: 1920, durationSeconds: 30 },
  ],
  [
    named('video_vast', { tag: { asset_type: 'vast', delivery_type: 'inline', content: '<VAST/>' } }),
    { kind: 'video_vast', markup: '<VAST/>', mediaUrl: undefined },
  ],
  [
    named('display_300x250_html', { html_creative: { asset_type: 'html', content: '<b>Hi</b>' } }),
    { kind: 'display_tag', markup: '<b>Hi</b>', width: 300 },
  ],
  [
    named('display_js', { tag_url: link('https://tags.example/a.js?b=1&c=2') }),
    { kind: 'display_tag', markup: '<script src="https://tags.example/a.js?b=1&amp;c=2"></script>' },
  ],
  [
    named('display_300x250', {
      backup_image: image(),
      bundle: { asset_type: 'zip', url: 'https://a.example/b.zip' },
    }),
    { kind: 'html5', mediaUrl: 'https://a.example/b.zip' },
  ],
  [
    named('native_post', { headline: text('Sale'), image: image(1200, 628) }),
    { kind: 'native_in_feed', mediaUrl: image().url, markup: undefined },
  ],
])('[creative.assets-by-role] $format_id.id is served from its main asset', (asset, roles) => {
  expect(ad(asset)).toMatchObject(roles);
});

test("[creative.assets-by-role] a tag that states no size takes its package's", () => {
  const tag = named('display_js', { js: { asset_type: 'javascript', content: 'draw()' } });
  expect(ad(tag, [{ kind: 'display_tag', width: 728, height: 90 }])).toMatchObject({
    width: 728,
    height: 90,
  });
});

test('[creative.content-hash] the hash follows the content and not the labels', () => {
  const hashOf = (assets: object, changes = {}) => ad(named('display_300x250', assets, changes)).contentHash;
  const first = hashOf({ image: image() });
  expect(hashOf({ image: image() }, { name: 'Renamed', tags: ['q4'] })).toBe(first);
  expect(hashOf({ image: image(300, 250, 'winter') })).not.toBe(first);
  expect(hashOf({ image: image(), click_url: link('https://acme.example') })).not.toBe(first);
});
