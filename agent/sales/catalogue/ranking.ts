import type { Listing } from './listing.ts';
import type { Shelf } from './shelf.ts';
import type { Wish } from './words.ts';

export interface Ranking {
  listings: Listing[];
  /** False when nothing matched, and these are simply all that are eligible. */
  matched: boolean;
}

const PREFERRED = 1.25;
const LESSENED = 0.5;
const PLACES = 2 ** 24;

export function hasAny({ terms }: Listing, some: Iterable<string>): boolean {
  for (const term of some) if (terms.has(term)) return true;
  return false;
}

/** The listings whose score is above zero, best first. Sorts bare numbers, which is many times quicker than objects. */
function bestFirst(listings: Listing[], scoreOf: (listing: Listing, at: number) => number): Listing[] {
  const keys = new Float64Array(listings.length);
  let count = 0;
  for (let at = 0; at < listings.length; at++) {
    const score = scoreOf(listings[at]!, at);
    if (score > 0) keys[count++] = at - Math.round(score * 1e6) * PLACES;
  }
  const ranked: Listing[] = [];
  for (const key of keys.subarray(0, count).sort())
    ranked.push(listings[key - Math.floor(key / PLACES) * PLACES]!);
  return ranked;
}

/** The eligible listings that match a wish, best first. */
export function rank(shelf: Shelf, eligible: Listing[], wish: Wish, preferredType?: string): Ranking {
  const lean = (listing: Listing): number =>
    (preferredType && listing.product.offer.delivery_type === preferredType ? PREFERRED : 1) *
    (wish.lessened.size > 0 && hasAny(listing, wish.lessened) ? LESSENED : 1);
  const allowed = wish.refused.size > 0 ? eligible.filter((one) => !hasAny(one, wish.refused)) : eligible;
  const demanded = wish.required.size > 0 ? allowed.filter((one) => hasAny(one, wish.required)) : [];
  const acceptable = demanded.length > 0 ? demanded : allowed;
  const scores = shelf.score(acceptable, wish.wanted.keys());
  const matches = bestFirst(acceptable, (listing, at) => scores[at]! * lean(listing));
  if (matches.length > 0) return { listings: matches, matched: true };
  const rest = acceptable.length > 0 ? acceptable : eligible;
  return { listings: bestFirst(rest, (one) => lean(one) + shelf.standingOf(one)), matched: false };
}

export const NO_CLOSE_MATCH =
  'No product is a close match for the brief. These are the products that you can buy.';

export function relevanceOf({ terms }: Listing, { wanted }: Wish): string {
  let words = '';
  for (const [term, word] of wanted) if (terms.has(term)) words += words ? `, ${word}` : word;
  return words ? `Matches: ${words}.` : 'No close match for the brief.';
}
