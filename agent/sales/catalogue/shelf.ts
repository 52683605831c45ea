import { isVisibleTo } from './listing.ts';
import type { Listing } from './listing.ts';

/** BM25's constants: how soon repeating a word stops helping, and how much a long text is discounted. */
const SATURATION = 1.2;
const LENGTH_DISCOUNT = 0.5;

interface Postings {
  /** Places on the shelf. */
  places: number[];
  scores: number[];
}

const lengthOf = ({ terms }: Listing): number => terms.size;

function indexOf(listings: Listing[]): Map<string, Postings> {
  const average = listings.reduce((total, listing) => total + lengthOf(listing), 0) / listings.length;
  const index = new Map<string, Postings>();
  for (const [place, listing] of listings.entries()) {
    const damping = SATURATION * (1 - LENGTH_DISCOUNT + (LENGTH_DISCOUNT * lengthOf(listing)) / average);
    for (const [term, weight] of listing.terms) {
      let postings = index.get(term);
      if (!postings) index.set(term, (postings = { places: [], scores: [] }));
      postings.places.push(place);
      postings.scores.push(weight / (weight + damping));
    }
  }
  return index;
}

/** An unchanging set of listings, in the order of their ids. Of two with one id, the later is kept. */
export class Shelf {
  readonly listings: Listing[];
  readonly #byId: Map<string, Listing>;
  readonly #views = new Map<string, { listings: Listing[]; untilMs: number }>();
  readonly #restricted: Set<string>;
  #index?: Map<string, Postings>;

  constructor(listings: Listing[]) {
    this.#byId = new Map(listings.map((listing) => [listing.id, listing]));
    this.listings = [...this.#byId.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
    this.#restricted = new Set(listings.flatMap(({ visibleTo = [] }) => [...visibleTo]));
  }

  /** Expired or not. */
  find(id: string, advertiserId: string): Listing | undefined {
    const listing = this.#byId.get(id);
    return listing && isVisibleTo(listing, advertiserId) ? listing : undefined;
  }

  /** Whether the advertiser sees something that others may not. */
  favours(advertiserId: string): boolean {
    return this.#restricted.has(advertiserId);
  }

  onSaleTo(advertiserId: string): Listing[] {
    const key = this.favours(advertiserId) ? advertiserId : '';
    const now = Date.now();
    let view = this.#views.get(key);
    if (!view || view.untilMs <= now) {
      const listings = this.listings.filter(
        (listing) => listing.expiresAtMs > now && isVisibleTo(listing, key),
      );
      const untilMs = listings.reduce((soonest, { expiresAtMs }) => Math.min(soonest, expiresAtMs), Infinity);
      this.#views.set(key, (view = { listings, untilMs }));
    }
    return view.listings;
  }

  /** With nothing to go by, the higher comes first. */
  standingOf(_listing: Listing): number {
    return 2;
  }

  /** How well each of some listings, which are in the shelf's order, matches these terms. Rare terms count for more. */
  score(some: Listing[], terms: Iterable<string>): ArrayLike<number> {
    this.#index ??= indexOf(this.listings);
    const totals = new Float64Array(this.listings.length);
    for (const term of terms) {
      const postings = this.#index.get(term);
      if (!postings) continue;
      const { places, scores } = postings;
      const rarity = Math.log(1 + this.listings.length / places.length);
      for (let at = 0; at < places.length; at++) totals[places[at]!]! += rarity * scores[at]!;
    }
    if (some.length === totals.length) return totals;
    let place = 0;
    return some.map((listing) => {
      while (place < totals.length && this.listings[place] !== listing) place++;
      return totals[place] ?? 0;
    });
  }
}
