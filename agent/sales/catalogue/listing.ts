import { hash } from 'node:crypto';
import type { Product } from '../../model/product.ts';
import type { Property } from './properties.ts';
import { termsIn } from './words.ts';

/** A product on sale, with all that discovery needs worked out once. */
export interface Listing {
  id: string;
  product: Product;
  properties: Property[];
  /** Left out: all. */
  visibleTo?: Set<string>;
  expiresAtMs: number;
  /** It can sell out: it has a capacity, or is exclusive. */
  scarce: boolean;
  /** How strongly it is about each term. */
  terms: Map<string, number>;
  /** Changes with anything that buyers see. */
  fingerprint: number;
}

const WORDS_OF_CHANNEL: Record<string, string> = {
  olv: 'video',
  ctv: 'ctv connected tv video',
  linear_tv: 'linear tv broadcast',
  radio: 'radio audio',
  podcast: 'podcast audio',
  dooh: 'dooh ooh billboard screen',
  ooh: 'ooh billboard',
  email: 'email newsletter',
};

function facetsOf({ offer, formats }: Product): string[] {
  return [
    offer.delivery_type,
    ...(offer.channels ?? []).map((channel) => WORDS_OF_CHANNEL[channel] ?? channel),
    ...formats.map(
      ({ kind, width, height }) =>
        `${kind.replace(/_(hosted|in_feed)$/, '')} ${width ? `${width}x${height}` : ''}`,
    ),
    ...offer.pricing_options.map(
      (option) => `${option.pricing_model} ${option.fixed_price === undefined ? 'auction' : ''}`,
    ),
  ];
}

function weighTerms(product: Product, keywords: string[]): Map<string, number> {
  const { name, description, product_id: id } = product.offer;
  const terms = new Map<string, number>();
  const add = (words: Iterable<string>, weight: number): void => {
    for (const term of words) terms.set(term, (terms.get(term) ?? 0) + weight);
  };
  add(new Set(termsIn(`${name} ${id}`)), 3);
  add(new Set(termsIn(keywords.join(' '))), 2);
  add(termsIn(description), 1);
  add(new Set(termsIn(facetsOf(product).join(' '))), 1);
  return terms;
}

export function listingOf(
  product: Product,
  properties: Property[],
  { visibleTo, keywords = [], capacity }: { visibleTo?: string[]; keywords?: string[]; capacity?: object },
): Listing {
  const { offer } = product;
  return {
    id: offer.product_id,
    product,
    properties,
    visibleTo: visibleTo && new Set(visibleTo),
    expiresAtMs: offer.expires_at ? Date.parse(offer.expires_at) : Infinity,
    scarce: capacity !== undefined || (offer.exclusivity ?? 'none') !== 'none',
    terms: weighTerms(product, keywords),
    fingerprint: hash('sha256', JSON.stringify(offer), 'buffer').readUIntBE(0, 6),
  };
}

export const isVisibleTo = ({ visibleTo }: Listing, advertiserId: string): boolean =>
  visibleTo?.has(advertiserId) ?? true;
