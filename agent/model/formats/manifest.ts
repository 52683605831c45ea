import type { FormatKind, FormatSpec } from '../../../crds/tenant/product.ts';
import { listAssets } from './assets.ts';
import type { KeyedAsset } from './assets.ts';
import { formatSpecOf, isFormatKind, readFormatId, secondsOf } from './format-id.ts';
import type { FormatId, NamedFormat, OptionRef } from './format-id.ts';
import { mainAssetOf } from './slots.ts';

/** Assets, and the format that they are said to be in. */
export interface Manifest {
  assets: Record<string, unknown>;
  format_id?: FormatId;
  format_kind?: string;
  format_option_ref?: OptionRef;
}

/** The richest first: a video's manifest often holds an image too. */
const KINDS_BY_ASSET: FormatKind[] = [
  'video_vast',
  'audio_daast',
  'video_hosted',
  'audio_hosted',
  'html5',
  'display_tag',
  'image',
];

function namedFormatOf({ format_id, format_kind, format_option_ref }: Manifest): NamedFormat | undefined {
  if (format_id) {
    const named = readFormatId(format_id);
    if (named || !format_id.id.includes('native')) return named;
    return { kinds: ['native_in_feed'] };
  }
  if (!isFormatKind(format_kind)) return undefined;
  const option = format_option_ref && readFormatId({ id: format_option_ref.format_option_id });
  return { ...option, kinds: [format_kind] };
}

/** The format that a manifest claims. One from an agent that we do not know is told by its assets. */
function claimedFormatOf(manifest: Manifest, assets: KeyedAsset[]): FormatSpec | undefined {
  const named = namedFormatOf(manifest);
  const { format_id: id } = manifest;
  if (!named && !id) return undefined;
  const kind =
    KINDS_BY_ASSET.find((each) => (named?.kinds.includes(each) ?? true) && mainAssetOf(each, assets)) ??
    named?.kinds[0];
  const measures = named ?? { ...id, durationSeconds: secondsOf(id?.duration_ms) };
  return kind && formatSpecOf(kind, measures);
}

export interface Reading {
  /** What the manifest claims, completed by what its main asset says. */
  format: FormatSpec;
  claimed: FormatSpec;
  assets: KeyedAsset[];
  main?: KeyedAsset;
}

export function readManifest(manifest: Manifest): Reading | undefined {
  const assets = listAssets(manifest.assets);
  const claimed = claimedFormatOf(manifest, assets);
  if (!claimed) return undefined;
  const main = mainAssetOf(claimed.kind, assets, claimed);
  const measured = { ...main, durationSeconds: secondsOf(main?.duration_ms) };
  return { format: { ...formatSpecOf(claimed.kind, measured), ...claimed }, claimed, assets, main };
}
