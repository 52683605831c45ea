import { AdcpError } from '../errors.ts';

/** One asset of a creative, with the fields that any type may have. */
export interface Asset {
  asset_type: string;
  url?: string;
  content?: string;
  width?: number;
  height?: number;
  duration_ms?: number;
  [field: string]: unknown;
}

export interface KeyedAsset extends Asset {
  key: string;
  /** Its place in the creative, such as `assets.cards[1]`. */
  path: string;
}

/** Sorted by key, so that the order in which a buyer lists assets decides nothing. */
export function listAssets(assets: Record<string, unknown>): KeyedAsset[] {
  return Object.keys(assets)
    .toSorted()
    .flatMap((key) => {
      const value = assets[key] as Asset | Asset[];
      return Array.isArray(value)
        ? value.map((asset, index) => ({ ...asset, key, path: `assets.${key}[${index}]` }))
        : { ...value, key, path: `assets.${key}` };
    });
}

/** AdCP's schema checks an asset only under a key of this form, so under any other it could be anything. */
export function assertAssetKeys(assets: Record<string, unknown>, field: string): void {
  const odd = Object.keys(assets).find((key) => !/^[a-z0-9_]+$/.test(key));
  if (odd !== undefined)
    throw new AdcpError(
      'VALIDATION_ERROR',
      `The asset key ${JSON.stringify(odd)} must be lower-case letters, digits and underscores.`,
      { field: `${field}.assets` },
    );
}

const TRACKER_KEY = /track|pixel|beacon|measure|impression|^imp_/;
const CLICK_KEY = /click|landing|link|final_url|destination/;
const OTHER_EVENT_KEY = /click|view|start|quartile|complete/;

export type UrlRole = 'click' | 'impression' | 'tag';

/** What a URL is for: by its `url_type` and its key, and never by its position. */
export function urlRoleOf({ asset_type, key, url_type, event, method }: KeyedAsset): UrlRole | undefined {
  if (asset_type === 'pixel_tracker')
    return event === 'impression' && method !== 'js' ? 'impression' : undefined;
  if (asset_type !== 'url') return undefined;
  if (url_type === 'clickthrough') return /privacy|terms|legal/.test(key) ? undefined : 'click';
  if (/^(tag|(ad_|third_party_)?tag_url)$/.test(key)) return 'tag';
  if (url_type === 'tracker_script') return undefined;
  if (url_type === 'tracker_pixel' || TRACKER_KEY.test(key))
    return OTHER_EVENT_KEY.test(key) ? undefined : 'impression';
  return CLICK_KEY.test(key) ? 'click' : undefined;
}
