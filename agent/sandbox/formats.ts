import type { Agent } from '../agent.ts';
import type { Buyer } from '../model/buyer.ts';
import { sameFormatId } from '../model/formats/format-id.ts';
import type { FormatId } from '../model/formats/format-id.ts';
import { allFormats, lookUpFormat } from '../sales/catalogue/format-list.ts';
import type { FormatView } from '../sales/catalogue/format-list.ts';
import { formatIdsOf } from '../sales/formats/declaration.ts';
import type { FormatDefinition } from '../sales/formats/definition.ts';
import { selectSeededFormats } from './store/seeded-formats.ts';

/** A test that has just seeded formats must be able to count them, so for this long they are the whole list. */
const SEEDS_ALONE_MS = 600_000;

export async function formatsWithSeeds(
  agent: Agent,
  buyer: Buyer,
  view: FormatView,
): Promise<FormatDefinition[]> {
  const { products, scoped, ids } = view;
  const seeds = await selectSeededFormats(agent.db, buyer.advertiser.id);
  const seeded = seeds.map(({ id, fixture }) => ({
    name: id,
    ...fixture,
    format_id: { agent_url: agent.url, id },
  }));
  const lookUp = (id: FormatId): FormatDefinition[] => {
    const known = seeded.find(({ format_id }) => sameFormatId(format_id, id));
    return known ? [known] : lookUpFormat(agent, id, products);
  };
  if (ids) return ids.flatMap(lookUp);
  if (!scoped && seeds.some(({ seededAt }) => Date.now() - seededAt.getTime() < SEEDS_ALONE_MS))
    return seeded;
  const usual = allFormats(agent, view);
  // A seeded product may call one of our formats by a name of its own, and that name must resolve here too.
  const listed = new Set([...usual, ...seeded].map(({ format_id }) => format_id.id));
  const renamed = new Map(
    products
      .flatMap(({ offer }) => formatIdsOf(offer))
      .filter((id) => id.agent_url === agent.url && !listed.has(id.id))
      .map((id) => [id.id, id]),
  );
  return [...[...renamed.values()].flatMap(lookUp), ...usual, ...(scoped ? [] : seeded)];
}
