import { perAgent } from '../../agent.ts';
import type { Agent } from '../../agent.ts';
import { selectSeedsSince } from '../../store/seeded-products.ts';
import type { Buyer } from '../buyer.ts';
import type { Listing } from './listing.ts';
import type { Product } from './product.ts';
import { bookableSeed, listingOfSeed } from './seeds.ts';
import { Shelf } from './shelf.ts';
import { stockOf } from './stock.ts';

interface Sandbox {
  seeds: Map<string, Listing>;
  last?: Listing;
  combined?: { base: Shelf; shelf: Shelf };
}

const sandboxesOf = perAgent(() => new Map<string, Sandbox>());

/** Asks PostgreSQL every time: a test seeds on one replica and at once reads from another. */
async function sandboxOf(agent: Agent, { advertiser }: Buyer): Promise<Sandbox> {
  const sandboxes = sandboxesOf(agent);
  const sandbox: Sandbox = sandboxes.get(advertiser.id) ?? { seeds: new Map() };
  sandboxes.set(advertiser.id, sandbox);
  for (const seed of await selectSeedsSince(agent.db, advertiser.id, sandbox.last?.turn ?? 0)) {
    if (seed.turn <= (sandbox.seeds.get(seed.id)?.turn ?? 0)) continue;
    const listing = listingOfSeed(agent, seed);
    sandbox.seeds.set(seed.id, listing);
    sandbox.combined = undefined;
    if (seed.turn > (sandbox.last?.turn ?? 0)) sandbox.last = listing;
  }
  return sandbox;
}

/** The catalogue, with a sandbox's seeded products. `recent` may miss the last second's edits on other replicas. */
export async function shelfFor(agent: Agent, buyer: Buyer, age: 'current' | 'recent'): Promise<Shelf> {
  const stock = stockOf(agent);
  await (age === 'current' ? stock.refresh() : stock.refreshIfOld());
  if (!buyer.sandbox) return stock.shelf;
  const sandbox = await sandboxOf(agent, buyer);
  const base = stock.shelf;
  if (sandbox.seeds.size === 0) return base;
  if (sandbox.combined?.base !== base)
    sandbox.combined = { base, shelf: new Shelf([...base.listings, ...sandbox.seeds.values()]) };
  return sandbox.combined.shelf;
}

/** As it is now, expired or not. Nothing for a product that this buyer may not see. Not for use inside a transaction. */
export async function findProduct(agent: Agent, buyer: Buyer, id: string): Promise<Product | undefined> {
  const seeded = buyer.sandbox && (await sandboxOf(agent, buyer)).seeds.get(id);
  if (seeded) return bookableSeed(seeded.product);
  const stock = stockOf(agent);
  if (stock.product(id)?.source !== 'yaml') await stock.refresh();
  return stock.shelf.find(id, buyer.advertiser.id)?.product;
}

/** All that is on sale to this buyer. */
export async function productsFor(agent: Agent, buyer: Buyer): Promise<Product[]> {
  const shelf = await shelfFor(agent, buyer, 'recent');
  return shelf.onSaleTo(buyer.advertiser.id).map(({ product }) => product);
}

export async function lastSeededProduct(agent: Agent, buyer: Buyer): Promise<Product | undefined> {
  return buyer.sandbox ? (await sandboxOf(agent, buyer)).last?.product : undefined;
}
