import { hash } from 'node:crypto';
import canonicalize from 'canonicalize';
import type { FormatSpec } from '../../../crds/tenant/product.ts';
import type { AdCreative } from '../../model/ad-server/records.ts';
import type { Creative } from '../../model/creative.ts';
import { urlRoleOf } from '../../model/formats/assets.ts';
import type { KeyedAsset } from '../../model/formats/assets.ts';
import { readManifest } from '../../model/formats/manifest.ts';
import type { Reading } from '../../model/formats/manifest.ts';
import { assetOf, clickUrlOf } from '../../model/formats/slots.ts';
import { fittingFormats } from './fit.ts';
import { escapeHtml } from './html.ts';

export const digestOf = (value: unknown): string =>
  hash('sha256', (canonicalize as unknown as (value: unknown) => string)(value)).slice(0, 24);

function tagOf({ url = '', url_type }: KeyedAsset, { width, height }: FormatSpec): string {
  if (url_type === 'tracker_script' || /\.js($|[?#])/.test(url))
    return `<script src="${escapeHtml(url)}"></script>`;
  const size = `width="${width ?? '100%'}" height="${height ?? '100%'}"`;
  return `<iframe src="${escapeHtml(url)}" ${size} frameborder="0" scrolling="no"></iframe>`;
}

function markupOf(main: KeyedAsset, format: FormatSpec): string | undefined {
  if (main.asset_type === 'url') return tagOf(main, format);
  if (main.asset_type !== 'javascript' || main.content?.trimStart().startsWith('<')) return main.content;
  const type = main.module_type === 'esm' ? ' type="module"' : '';
  return `<script${type}>${main.content?.replaceAll(/<\/(script)/gi, '<\\/$1')}</script>`;
}

const trackersOf = (assets: KeyedAsset[]): KeyedAsset[] =>
  assets.filter((asset) => urlRoleOf(asset) === 'impression');

export type Roles = Omit<AdCreative, 'id' | 'name' | 'contentHash' | 'assets'>;

export function sortByRole({ format, assets, main }: Reading): Roles {
  const native = format.kind === 'native_in_feed';
  const markup = main && !native ? markupOf(main, format) : undefined;
  const media = native ? assetOf(format.kind, 'main_image', assets) : main;
  return {
    ...format,
    // Ad servers take HTML5 as an archive. A piece of HTML is a tag to them.
    kind: format.kind === 'html5' && markup !== undefined ? 'display_tag' : format.kind,
    mediaUrl: markup === undefined ? media?.url : undefined,
    markup,
    clickUrl: clickUrlOf(assets)?.url,
    impressionTrackers: trackersOf(assets).flatMap(({ url }) => url ?? []),
  };
}

/** The assets that have no role, and so are kept in the library and not served. */
export function unservedAssets({ format, assets, main }: Reading): KeyedAsset[] {
  const served = [main, clickUrlOf(assets), ...trackersOf(assets)];
  const servedAsIs = format.kind === 'native_in_feed' ? ['text', 'image'] : [];
  return assets.filter((asset) => !served.includes(asset) && !servedAsIs.includes(asset.asset_type));
}

/** A creative that states no size or length, as a tag may not, takes those of the package's `formats`. */
export function toAdCreative({ id, asset }: Creative, formats: FormatSpec[] = []): AdCreative {
  const reading = readManifest(asset) ?? {
    format: { kind: 'image' },
    claimed: { kind: 'image' },
    assets: [],
  };
  const format = { ...fittingFormats(reading, formats)[0], ...reading.format };
  const { assets, name } = asset;
  return { ...sortByRole({ ...reading, format }), id, name, assets, contentHash: digestOf([format, assets]) };
}
