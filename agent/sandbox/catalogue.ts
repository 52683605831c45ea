import { perAgent } from '../agent.ts';
import type { Agent } from '../agent.ts';
import type { Buyer } from '../model/buyer.ts';
import { AdcpError } from '../model/errors.ts';
import type { Product } from '../model/product.ts';
import type { CreativePolicy } from '../sales/catalogue/creative-policy.ts';
import type { Listing } from '../sales/catalogue/listing.ts';
import { Shelf } from '../sales/catalogue/shelf.ts';
import { formatDivergence } from '../sales/formats/declaration.ts';
import { bookableSeed, listingOfSeed } from './seeds/product.ts';
import { selectSeedsSince } from './store/seeded-products.ts';

interface Seeded {
  byId: Map<string, Listing>;
  last?: Listing;
  combined?: { base: Shelf; shelf: Shelf };
}

/** Each seeded product's place in the order of seeding, from 1. */
const turns = new WeakMap<Listing, number>();
const turnOf = (listing?: Listing): number => (listing && turns.get(listing)) ?? 0;

/** A test asks for what it has just seeded, so between equal matches that comes first. */
class SeededShelf extends Shelf {
  override score(some: Listing[], terms: Iterable<string>): ArrayLike<number> {
    const scores = super.score(some, terms);
    return some.map((listing, at) => scores[at]! * (1 + Math.min(turnOf(listing), 1e4) * 1e-5));
  }

  override standingOf(listing: Listing): number {
    return turns.has(listing) ? 0 : super.standingOf(listing);
  }
}

const seededByAdvertiser = perAgent(() => new Map<string, Seeded>());

/** Asks PostgreSQL every time: a test seeds on one replica and at once reads from another. */
async function seededFor(agent: Agent, { advertiser }: Buyer): Promise<Seeded> {
  const all = seededByAdvertiser(agent);
  const seeded: Seeded = all.get(advertiser.id) ?? { byId: new Map() };
  all.set(advertiser.id, seeded);
  for (const seed of await selectSeedsSince(agent.db, advertiser.id, turnOf(seeded.last))) {
    if (seed.turn <= turnOf(seeded.byId.get(seed.id))) continue;
    const listing = listingOfSeed(agent, seed);
    turns.set(listing, seed.turn);
    seeded.byId.set(seed.id, listing);
    seeded.combined = undefined;
    if (seed.turn > turnOf(seeded.last)) seeded.last = listing;
  }
  return seeded;
}

export async function shelfWithSeeds(agent: Agent, buyer: Buyer, base: Shelf): Promise<Shelf> {
  const seeded = await seededFor(agent, buyer);
  if (seeded.byId.size === 0) return base;
  if (seeded.combined?.base !== base)
    seeded.combined = { base, shelf: new SeededShelf([...base.listings, ...seeded.byId.values()]) };
  return seeded.combined.shelf;
}

export async function findSeededProduct(
  agent: Agent,
  buyer: Buyer,
  id: string,
): Promise<Product | undefined> {
  const listing = (await seededFor(agent, buyer)).byId.get(id);
  return listing && bookableSeed(listing.product);
}

/** The test controller has no scenario for a library's policy, so a sandbox sets it by seeding a product. */
export async function seededCreativePolicy(agent: Agent, buyer: Buyer): Promise<CreativePolicy | undefined> {
  return (await seededFor(agent, buyer)).last?.product.offer.creative_policy as CreativePolicy | undefined;
}

/** Only a fixture can declare its formats in two ways that disagree. */
export function divergenceOf(listing: Listing, index: number): object[] {
  const { product } = listing;
  const reason = turns.has(listing) && formatDivergence(product.offer);
  if (!reason) return [];
  const details = { product_id: product.offer.product_id, divergence_reason: reason };
  const { wire } = new AdcpError('FORMAT_DECLARATION_DIVERGENT', reason, {
    field: `products[${index}]`,
    details,
  });
  return [{ ...wire, source: 'producer' }];
}
