import type { FormatSpec } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import {
  formatSpecOf,
  idOf,
  isFormatKind,
  overlaps,
  parseFormatId,
  readFormatId,
  sameFormatId,
  secondsOf,
} from '../../model/formats/format-id.ts';
import type { FormatId, OptionRef } from '../../model/formats/format-id.ts';
import type { AssetSlot } from '../../model/formats/slots.ts';
import type { Product } from '../../model/product.ts';

export interface FormatParams {
  width?: number;
  height?: number;
  sizes?: { width: number; height: number }[];
  min_width?: number;
  max_width?: number;
  min_height?: number;
  max_height?: number;
  duration_ms_exact?: number;
  duration_ms_range?: [number | null, number | null];
  ssl_required?: boolean;
  slots?: AssetSlot[];
  [name: string]: unknown;
}

/** One of a product's `format_options`. */
export type Declaration = {
  format_kind: string;
  params: FormatParams;
  format_option_id?: string;
  publisher_domain?: string;
  v1_format_ref?: FormatId[];
};

export const isDisplay = (kind: string): boolean => ['image', 'html5', 'display_tag'].includes(kind);

export function paramsOf({ kind, width, height, durationSeconds }: FormatSpec): FormatParams {
  const length = durationSeconds && { duration_ms_exact: durationSeconds * 1000 };
  if (isDisplay(kind) && width && height) return { width, height, ...length };
  // Only the display kinds have an exact size, and only with both sides.
  return {
    ...(width && { min_width: width, max_width: width }),
    ...(height && { min_height: height, max_height: height }),
    ...length,
  };
}

/** The formats that a declaration stands for: one for each size, and none of a kind that no ad server takes. */
export function specsOf({ format_kind: kind, params }: Declaration): FormatSpec[] {
  if (!isFormatKind(kind)) return [];
  const sizes = params.sizes ?? [
    {
      width: params.width ?? (params.min_width === params.max_width ? params.min_width : undefined),
      height: params.height ?? (params.min_height === params.max_height ? params.min_height : undefined),
    },
  ];
  const durationSeconds = secondsOf(params.duration_ms_exact);
  return sizes.map((size) => formatSpecOf(kind, { ...size, durationSeconds }));
}

export const distinctFormats = (formats: FormatSpec[]): FormatSpec[] => [
  ...new Map(formats.map((format) => [idOf(format), format])).values(),
];

export const formatIdOf = (agent: Agent, format: FormatSpec): FormatId => ({
  agent_url: agent.url,
  id: idOf(format),
});

/** The two ways in which a product shows its formats. */
export function offerFormats(
  agent: Agent,
  formats: FormatSpec[],
): { format_ids: FormatId[]; format_options: Declaration[] } {
  const distinct = distinctFormats(formats);
  return {
    format_ids: distinct.map((format) => formatIdOf(agent, format)),
    format_options: distinct.map((format) => ({
      format_kind: format.kind,
      format_option_id: idOf(format),
      v1_format_ref: [formatIdOf(agent, format)],
      params: paramsOf(format),
    })),
  };
}

type Offer = Record<string, unknown>;

export const optionsOf = (offer: Offer): Declaration[] => (offer.format_options ?? []) as Declaration[];
export const formatIdsOf = (offer: Offer): FormatId[] => (offer.format_ids ?? []) as FormatId[];

export const findOption = (offer: Offer, ref: OptionRef): Declaration | undefined =>
  optionsOf(offer).find(
    (option) =>
      option.format_option_id === ref.format_option_id &&
      (ref.scope === 'product' || option.publisher_domain === ref.publisher_domain),
  );

/** The formats that an offer declares in either way, for products that arrive in AdCP's shape. */
export function formatsOfOffer(offer: Offer): FormatSpec[] {
  const declared = optionsOf(offer).flatMap(specsOf);
  return distinctFormats(
    declared.length > 0 ? declared : formatIdsOf(offer).flatMap((id) => parseFormatId(id) ?? []),
  );
}

/** Whether a search for this format should find the product. */
export function offersFormat(product: Product, formatId: FormatId): boolean {
  const wanted = readFormatId(formatId);
  return (
    formatIdsOf(product.offer).some((id) => sameFormatId(id, formatId)) ||
    (wanted !== undefined && product.formats.some((format) => overlaps(wanted, format)))
  );
}

/** Says how an offer's `format_ids` and `format_options` disagree, if they do. */
export function formatDivergence(offer: Offer): string | undefined {
  const options = optionsOf(offer);
  const stray = formatIdsOf(offer).find((id) => {
    const named = readFormatId(id);
    return (
      options.length > 0 &&
      !options.some(
        (option) =>
          option.v1_format_ref?.some((ref) => sameFormatId(ref, id)) ||
          !named ||
          specsOf(option).some((format) => overlaps(named, format)),
      )
    );
  });
  return stray && `format_ids has ${stray.id}, which none of format_options stands for.`;
}
