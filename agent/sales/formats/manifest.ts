import type { FormatKind, FormatSpec } from '../../../crds/tenant/product.ts';
import { AdcpError } from '../../errors.ts';
import { assertAssetKeys, listAssets } from './assets.ts';
import type { KeyedAsset } from './assets.ts';
import { isFormatKind, paramsOf } from './declaration.ts';
import type { OptionRef } from './declaration.ts';
import { formatSpecOf, readFormatId, secondsOf } from './format-id.ts';
import type { FormatId, NamedFormat } from './format-id.ts';
import { CANONICAL_SLOTS, mainAssetOf } from './slots.ts';
import { violationsOf } from './violations.ts';
import type { Violation } from './violations.ts';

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

export function toRefusal({ rule, field, expected, predicted }: Violation, creative: string): AdcpError {
  return new AdcpError(
    rule === 'allowed_values' ? 'CREATIVE_VALUE_NOT_ALLOWED' : 'VALIDATION_ERROR',
    `${creative}.${field} must be ${expected}, and is ${predicted}.`,
    { field: `${creative}.${field}`, details: { rule } },
  );
}

/** Throws, naming a field under `field`, unless the assets make an ad of the format that they claim. */
export function checkManifest(manifest: Manifest, field: string): Reading {
  assertAssetKeys(manifest.assets, field);
  const reading = readManifest(manifest);
  if (!reading) {
    const name = manifest.format_id ? 'format_id' : 'format_kind';
    throw new AdcpError(
      'UNSUPPORTED_FEATURE',
      `This seller cannot serve ${manifest.format_id?.id ?? manifest.format_kind} from these assets, and generates no creatives.`,
      { field: `${field}.${name}`, suggestion: 'Choose a format from list_creative_formats.' },
    );
  }
  const { claimed, assets } = reading;
  // Other agents' named formats differ in what else they require.
  const slots = manifest.format_id && CANONICAL_SLOTS.get(claimed.kind)?.slice(0, 1);
  const params = { ...paramsOf(claimed), slots };
  const [violation] = violationsOf(assets, { format_kind: claimed.kind, params });
  if (violation) throw toRefusal(violation, field);
  return reading;
}
