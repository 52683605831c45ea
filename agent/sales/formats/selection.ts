import { isDeepStrictEqual } from 'node:util';
import type { FormatSpec } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import { AdcpError } from '../../model/errors.ts';
import { formatSpecOf, idOf, readFormatId, sameFormatId, satisfies } from '../../model/formats/format-id.ts';
import type { FormatId, FormatSelection, NamedFormat, OptionRef } from '../../model/formats/format-id.ts';
import type { Product } from '../../model/product.ts';
import { distinctFormats, findOption, formatIdsOf, offerFormats, optionsOf, specsOf } from './declaration.ts';
import type { FormatParams } from './declaration.ts';

const SHAPE_PARAM = /^((min_|max_)?(width|height)|sizes|duration_ms_exact)$/;

function notOffered(product: Product, field: string, details?: Record<string, unknown>): AdcpError {
  const offered = product.formats.map(idOf).join(', ') || 'none that can be selected';
  return new AdcpError(
    'UNSUPPORTED_FEATURE',
    `${field} does not name a format of ${product.offer.product_id}, with the size or length that it fixes. Its formats: ${offered}.`,
    { field, details },
  );
}

/** A product that takes any size is narrowed to the size that was asked for. */
const matching = (product: Product, wanted: NamedFormat): FormatSpec[] =>
  product.formats.filter((format) => satisfies(wanted, format)).map(({ kind }) => formatSpecOf(kind, wanted));

function byOptionRef(agent: Agent, product: Product, ref: OptionRef, field: string): FormatSpec[] {
  const declares = product.offer.format_options ?? product.offer.format_ids;
  const offer = declares ? product.offer : offerFormats(agent, product.formats);
  const option = findOption(offer, ref);
  if (option) return specsOf(option);
  const published = optionsOf(offer).some((each) => each.format_option_id);
  throw notOffered(product, field, published ? undefined : { reason: 'format_option_refs_not_published' });
}

function byFormatId(product: Product, id: FormatId, field: string): FormatSpec[] {
  const wanted = readFormatId(id);
  const named = wanted ? matching(product, wanted) : [];
  if (named.length > 0) return named;
  const option = optionsOf(product.offer).find((each) =>
    each.v1_format_ref?.some((ref) => sameFormatId(ref, id)),
  );
  if (option) return specsOf(option);
  if (formatIdsOf(product.offer).some((each) => sameFormatId(each, id))) return product.formats;
  throw notOffered(product, field);
}

function byKind(product: Product, kind: string, params: FormatParams, field: string): FormatSpec[] {
  const matches = specsOf({ format_kind: kind, params }).map((format) =>
    matching(product, { ...format, kinds: [format.kind] }),
  );
  if (matches.length === 0 || matches.some((found) => found.length === 0))
    throw notOffered(product, `${field}.format_kind`);
  const options = optionsOf(product.offer).filter((option) => option.format_kind === kind);
  const unmet = Object.keys(params).find(
    (name) =>
      !SHAPE_PARAM.test(name) &&
      !options.some((option) => isDeepStrictEqual(option.params[name], params[name])),
  );
  if (unmet)
    throw new AdcpError('UNSUPPORTED_FEATURE', `A package cannot narrow its product's formats by ${unmet}.`, {
      field: `${field}.params.${unmet}`,
    });
  return matches.flat();
}

/** The product's formats that a package selects. Throws, naming a field under `field`, when it selects another. */
export function selectFormats(
  agent: Agent,
  product: Product,
  { format_option_refs: refs, format_ids: ids, format_kind: kind, params }: FormatSelection,
  field: string,
): FormatSpec[] {
  if (refs?.length)
    return distinctFormats(
      refs.flatMap((ref, index) =>
        byOptionRef(agent, product, ref as unknown as OptionRef, `${field}.format_option_refs[${index}]`),
      ),
    );
  if (ids?.length)
    return distinctFormats(
      ids.flatMap((id, index) => byFormatId(product, id, `${field}.format_ids[${index}]`)),
    );
  if (kind) return distinctFormats(byKind(product, kind, params ?? {}, field));
  if (params)
    throw new AdcpError('INVALID_REQUEST', 'params needs a format_kind.', { field: `${field}.params` });
  return product.formats;
}
