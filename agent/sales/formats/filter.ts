import { sameFormatId } from '../../model/formats/format-id.ts';
import type { FormatId } from '../../model/formats/format-id.ts';
import type { Dimensions, FormatDefinition } from './definition.ts';

export interface FormatFilter {
  /** From before AdCP 3: display, video, audio and so on. */
  type?: string;
  asset_types?: string[];
  min_width?: number;
  max_width?: number;
  min_height?: number;
  max_height?: number;
  is_responsive?: boolean;
  name_search?: string;
  wcag_level?: string;
  disclosure_positions?: string[];
  disclosure_persistence?: string[];
  input_format_ids?: FormatId[];
  output_format_ids?: FormatId[];
}

const sizesOf = ({ renders = [] }: FormatDefinition): Dimensions[] =>
  renders.flatMap(({ dimensions }) => dimensions ?? []);

function assetTypesOf({ assets = [] }: FormatDefinition): (string | undefined)[] {
  // Buyers are told to search for html or javascript to find the formats that take markup.
  const markup: Record<string, string[]> = { tag_url: ['html', 'javascript'], html5_bundle: ['html'] };
  return assets.flatMap((asset) => [
    ...(asset.assets ?? [asset]).map(({ asset_type }) => asset_type),
    ...(markup[String(asset.asset_id)] ?? []),
  ]);
}

const sharesId = (wanted: FormatId[], has: FormatId[] = []): boolean =>
  wanted.some((id) => has.some((other) => sameFormatId(id, other)));

const TESTS: {
  [Name in keyof FormatFilter]-?: (
    wanted: NonNullable<FormatFilter[Name]>,
    format: FormatDefinition,
  ) => boolean;
} = {
  type: (type, format) => (format.type ?? format.format_id.id.split('_')[0]) === type,
  asset_types: (types, format) => types.every((type) => assetTypesOf(format).includes(type)),
  min_width: (least, format) => sizesOf(format).some(({ width = -1 }) => width >= least),
  max_width: (most, format) => sizesOf(format).some(({ width = Infinity }) => width <= most),
  min_height: (least, format) => sizesOf(format).some(({ height = -1 }) => height >= least),
  max_height: (most, format) => sizesOf(format).some(({ height = Infinity }) => height <= most),
  is_responsive: (wanted, format) =>
    wanted === sizesOf(format).some(({ responsive }) => responsive?.width || responsive?.height),
  name_search: (text, { name }) => name.toLowerCase().includes(text.toLowerCase()),
  wcag_level: (level, { accessibility }) => (accessibility?.wcag_level.length ?? 0) >= level.length,
  disclosure_positions: (positions, format) => {
    const offered =
      format.disclosure_capabilities?.map(({ position }) => position) ??
      format.supported_disclosure_positions;
    return positions.every((position) => offered?.includes(position));
  },
  disclosure_persistence: (modes, { disclosure_capabilities: offered = [] }) =>
    modes.every((mode) => offered.some(({ persistence }) => persistence.includes(mode))),
  input_format_ids: (ids, format) => sharesId(ids, format.input_format_ids),
  output_format_ids: (ids, format) => sharesId(ids, format.output_format_ids),
};

export const passesFilter = (format: FormatDefinition, filter: FormatFilter): boolean =>
  (Object.keys(TESTS) as (keyof FormatFilter)[]).every(
    (name) => filter[name] === undefined || TESTS[name](filter[name] as never, format),
  );
