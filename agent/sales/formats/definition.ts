import type { FormatKind, FormatSpec } from '../../../crds/tenant/product.ts';
import { formatSpecOf } from '../../model/formats/format-id.ts';
import type { FormatId } from '../../model/formats/format-id.ts';
import { CANONICAL_SLOTS } from '../../model/formats/slots.ts';
import type { AssetSlot } from '../../model/formats/slots.ts';
import { isDisplay } from './declaration.ts';

export interface Dimensions {
  width?: number;
  height?: number;
  responsive?: { width: boolean; height: boolean };
}

/** A format as list_creative_formats shows it. */
export interface FormatDefinition {
  format_id: FormatId;
  name: string;
  renders?: { role: string; dimensions?: Dimensions; parameters_from_format_id?: true }[];
  assets?: { asset_type?: string; assets?: { asset_type: string }[]; [field: string]: unknown }[];
  accessibility?: { wcag_level: string };
  supported_disclosure_positions?: string[];
  disclosure_capabilities?: { position: string; persistence: string[] }[];
  input_format_ids?: FormatId[];
  output_format_ids?: FormatId[];
  [field: string]: unknown;
}

const LABELS: Record<FormatKind, [name: string, description: string]> = {
  image: ['Display image', 'A banner image at a URL, and the page that a click leads to.'],
  html5: ['Display HTML5', 'An HTML5 banner: a zip archive at a URL, or an html asset.'],
  display_tag: ['Display tag', "A third party's tag: its URL, or an html or javascript asset."],
  video_hosted: ['Video', 'A video file at a URL.'],
  video_vast: ['VAST video', 'A VAST document, at a URL or inline.'],
  audio_hosted: ['Audio', 'An audio file at a URL.'],
  audio_daast: ['DAAST audio', 'A DAAST document, at a URL or inline.'],
  native_in_feed: ['Native', "Text and an image, shown in the publisher's own style."],
};

const BANNER_SIZES = [
  [300, 250],
  [728, 90],
  [320, 50],
  [160, 600],
  [336, 280],
  [300, 600],
  [970, 250],
] as const;
const SPOT_SECONDS = [15, 30, 60];

/** A kind's template, and its usual sizes or lengths. */
export function standardFormats(kind: FormatKind): FormatSpec[] {
  if (kind === 'native_in_feed') return [{ kind }];
  const usual = isDisplay(kind)
    ? BANNER_SIZES.map(([width, height]) => ({ width, height }))
    : SPOT_SECONDS.map((durationSeconds) => ({ durationSeconds }));
  return [...usual, {}].map((measures) => formatSpecOf(kind, measures));
}

function requirementsOf(slot: AssetSlot, { width, height, durationSeconds }: FormatSpec): object | undefined {
  if (slot.asset_group_id === 'landing_page_url') return { role: 'clickthrough' };
  if (!slot.required || !['image', 'video', 'audio'].includes(slot.asset_type)) return undefined;
  const length = durationSeconds && durationSeconds * 1000;
  return {
    min_width: width,
    max_width: width,
    min_height: height,
    max_height: height,
    min_duration_ms: length,
    max_duration_ms: length,
  };
}

function rendersOf({ kind, width, height }: FormatSpec): FormatDefinition['renders'] {
  if (kind.startsWith('audio')) return undefined;
  if (isDisplay(kind) && !width && !height) return [{ role: 'primary', parameters_from_format_id: true }];
  return [{ role: 'primary', dimensions: { width, height, responsive: { width: !width, height: !height } } }];
}

const IMPRESSION_TRACKER = {
  item_type: 'individual',
  asset_id: 'impression_tracker',
  asset_type: 'url',
  required: false,
  requirements: { role: 'impression_tracker' },
};

export function defineFormat(format: FormatSpec, formatId: FormatId): FormatDefinition {
  const { kind, width, height, durationSeconds } = format;
  const [label, description] = LABELS[kind];
  const size = (width ?? height) && `${width ?? 'any'}x${height ?? 'any'}`;
  const isTemplate = !size && !durationSeconds && kind !== 'native_in_feed';
  const slots = (CANONICAL_SLOTS.get(kind) ?? []).map((slot) => ({
    item_type: 'individual',
    asset_id: slot.asset_group_id,
    asset_type: slot.asset_type,
    required: slot.required ?? false,
    requirements: requirementsOf(slot, format),
  }));
  return {
    format_id: formatId,
    name: [label, size, durationSeconds && `${durationSeconds}s`].filter(Boolean).join(' '),
    description,
    accepts_parameters: isTemplate ? [isDisplay(kind) ? 'dimensions' : 'duration'] : undefined,
    renders: rendersOf(format),
    assets: [...slots, IMPRESSION_TRACKER],
    canonical: { kind },
  };
}

/** AdCP 3.0 has no zip asset: an HTML5 creative is a piece of HTML there. */
export function asOfVersion30({ canonical: _, ...format }: FormatDefinition): FormatDefinition {
  const assets = format.assets?.map((asset) =>
    asset.asset_type === 'zip' ? { ...asset, asset_type: 'html' } : asset,
  );
  return { ...format, assets };
}
