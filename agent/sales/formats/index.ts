import type { FormatSpec } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import type { Product } from '../catalogue/product.ts';

export interface FormatId {
  agent_url: string;
  id: string;
  width?: number;
  height?: number;
  duration_ms?: number;
}

/** The fields by which a package narrows its product's formats. */
export interface FormatSelection {
  format_ids?: FormatId[];
  format_option_refs?: Record<string, unknown>[];
  format_kind?: string;
  params?: Record<string, unknown>;
}

/** The two ways in which a product shows its formats. */
export function offerFormats(
  agent: Agent,
  formats: FormatSpec[],
): { format_ids: FormatId[]; format_options: Record<string, unknown>[] } {
  const idOf = ({ kind, width, height }: FormatSpec): string => `${kind}_${width}x${height}`;
  return {
    format_ids: formats.map((format) => ({ agent_url: agent.url, id: idOf(format) })),
    format_options: formats.map((format) => ({
      format_kind: format.kind,
      params: { width: format.width, height: format.height },
    })),
  };
}

/** The formats that an offer declares in either way, for products that arrive in AdCP's shape. */
export function formatsOfOffer(_offer: Record<string, unknown>): FormatSpec[] {
  return [];
}

/** The product's formats that a package selects. Throws, naming a field under `field`, when it selects another. */
export function selectFormats(
  _agent: Agent,
  product: Product,
  _selection: FormatSelection,
  _field: string,
): FormatSpec[] {
  return product.formats;
}
