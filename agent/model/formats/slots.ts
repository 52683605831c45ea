import { urlRoleOf } from './assets.ts';
import type { KeyedAsset } from './assets.ts';

/** A place for assets in a canonical format. */
export interface AssetSlot {
  asset_group_id: string;
  asset_type: string;
  required?: boolean;
  min?: number;
  max?: number;
  max_chars?: number;
}

const optional = (id: string, type: string): AssetSlot => ({ asset_group_id: id, asset_type: type });
const required = (id: string, type: string, count?: Pick<AssetSlot, 'min' | 'max'>): AssetSlot => ({
  ...optional(id, type),
  required: true,
  ...count,
});

const LANDING_PAGE = optional('landing_page_url', 'url');

/** Each canonical format's required slots, and the optional ones that reach an ad server. The main one is first. */
export const CANONICAL_SLOTS = new Map<string, AssetSlot[]>(
  Object.entries({
    image: [required('image_main', 'image'), LANDING_PAGE],
    html5: [required('html5_bundle', 'zip'), LANDING_PAGE],
    display_tag: [required('tag_url', 'url')],
    video_hosted: [required('video_main', 'video'), LANDING_PAGE],
    video_vast: [required('vast_tag', 'vast'), LANDING_PAGE],
    audio_hosted: [required('audio_main', 'audio'), LANDING_PAGE],
    audio_daast: [required('daast_tag', 'daast'), LANDING_PAGE],
    native_in_feed: [
      required('title', 'text'),
      required('advertiser_name', 'text'),
      required('landing_page_url', 'url'),
      optional('body_text', 'text'),
      optional('main_image', 'image'),
      optional('cta', 'text'),
    ],
    image_carousel: [required('cards', 'card', { min: 2, max: 10 })],
    sponsored_placement: [required('source_catalog', 'catalog')],
    responsive_creative: [
      required('headlines', 'text', { min: 3, max: 15 }),
      required('descriptions', 'text', { min: 2, max: 5 }),
      required('logo', 'image', { min: 1, max: 5 }),
      required('landing_page_url', 'url', { min: 1, max: 1 }),
    ],
    agent_placement: [],
  }),
);

const ALIASES = new Map([
  ['title', ['headline', 'headline_text']],
  ['advertiser_name', ['sponsor_name', 'sponsored_by', 'brand_name', 'brand_name_native']],
  ['body_text', ['description', 'body']],
  ['cta', ['cta_text', 'call_to_action', 'action_text', 'button_text']],
  ['logo', ['brand_logo', 'logo_image']],
]);

const SECONDARY_KEY = /logo|icon|backup|fallback|thumb|poster|companion|end_card|reference/;
const isMarkup = ({ asset_type }: KeyedAsset): boolean => ['html', 'javascript'].includes(asset_type);

/** Whether an asset under another key does a slot's job. Named formats each have keys of their own. */
function standsIn({ asset_group_id: id, asset_type: type }: AssetSlot, asset: KeyedAsset): boolean {
  if (id === 'landing_page_url') return urlRoleOf(asset) === 'click';
  if (id === 'tag_url') return urlRoleOf(asset) === 'tag' || isMarkup(asset);
  if (id === 'html5_bundle' && asset.asset_type === 'html') return true;
  if (asset.asset_type !== type) return false;
  if (type === 'text' || type === 'url' || SECONDARY_KEY.test(id))
    return ALIASES.get(id)?.includes(asset.key) ?? false;
  return !SECONDARY_KEY.test(asset.key);
}

/** The assets in a slot, the likeliest first. */
export function assetsIn(slot: AssetSlot, assets: KeyedAsset[]): KeyedAsset[] {
  const keyed = assets.filter(
    ({ key, asset_type }) => key === slot.asset_group_id && asset_type === slot.asset_type,
  );
  if (keyed.length > 0) return keyed;
  const hasSlotType = ({ asset_type }: KeyedAsset): number => Number(asset_type === slot.asset_type);
  return assets.filter((asset) => standsIn(slot, asset)).toSorted((a, b) => hasSlotType(b) - hasSlotType(a));
}

export const clickUrlOf = (assets: KeyedAsset[]): KeyedAsset | undefined => assetsIn(LANDING_PAGE, assets)[0];

/** The asset that is the ad. Among several, the one of the wanted size. */
export function mainAssetOf(
  kind: string,
  assets: KeyedAsset[],
  size: { width?: number; height?: number } = {},
): KeyedAsset | undefined {
  const slot = CANONICAL_SLOTS.get(kind)?.[0];
  const found = slot ? assetsIn(slot, assets) : [];
  const sized = found.find(({ width, height }) => width && width === size.width && height === size.height);
  return sized ?? found[0];
}

/** The first asset in one of a canonical format's slots. */
export function assetOf(kind: string, slotId: string, assets: KeyedAsset[]): KeyedAsset | undefined {
  const slot = CANONICAL_SLOTS.get(kind)?.find(({ asset_group_id }) => asset_group_id === slotId);
  return slot && assetsIn(slot, assets)[0];
}
