import type { Agent } from '../../agent.ts';
import type { Buyer } from '../../model/buyer.ts';
import type { Product } from '../../model/product.ts';
import type { Shelf } from './shelf.ts';
import { stockOf } from './stock.ts';

declare module '../../agent.ts' {
  interface Sandbox {
    shelfFor(agent: Agent, buyer: Buyer, publishers: Shelf): Promise<Shelf>;
    /** A product of the sandbox's own. */
    findProduct(agent: Agent, buyer: Buyer, id: string): Promise<Product | undefined>;
  }
}

/** The catalogue as a buyer has it. `recent` may miss the last second's edits on other replicas. */
export async function shelfFor(agent: Agent, buyer: Buyer, age: 'current' | 'recent'): Promise<Shelf> {
  const stock = stockOf(agent);
  await (age === 'current' ? stock.refresh() : stock.refreshIfOld());
  return buyer.sandbox ? agent.sandbox.shelfFor(agent, buyer, stock.shelf) : stock.shelf;
}

/** As it is now, expired or not. Nothing for a product that this buyer may not see. Not for use inside a transaction. */
export async function findProduct(agent: Agent, buyer: Buyer, id: string): Promise<Product | undefined> {
  const own = buyer.sandbox && (await agent.sandbox.findProduct(agent, buyer, id));
  if (own) return own;
  const stock = stockOf(agent);
  if (stock.product(id)?.source !== 'yaml') await stock.refresh();
  return stock.shelf.find(id, buyer.advertiser.id)?.product;
}

/** All that is on sale to this buyer. */
export async function productsFor(agent: Agent, buyer: Buyer): Promise<Product[]> {
  const shelf = await shelfFor(agent, buyer, 'recent');
  return shelf.onSaleTo(buyer.advertiser.id).map(({ product }) => product);
}
