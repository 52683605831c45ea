import type { Agent } from '../../agent.ts';
import { selectSeededFormats } from '../../store/seeded-formats.ts';
import type { Buyer } from '../buyer.ts';
import { productsFor } from '../catalogue/index.ts';
import type { Product } from '../catalogue/product.ts';
import { propertiesOf } from '../catalogue/properties.ts';
import { adServerFormats } from './ad-server-formats.ts';
import { distinctFormats, formatIdOf, formatIdsOf, offersFormat } from './declaration.ts';
import { defineFormat, standardFormats } from './definition.ts';
import type { FormatDefinition } from './definition.ts';
import { parseFormatId, sameFormatId } from './format-id.ts';
import type { FormatId } from './format-id.ts';

export interface FormatScope {
  format_ids?: FormatId[];
  publisher_domain?: string;
  property_id?: string;
}

export interface FormatListing {
  formats: FormatDefinition[];
  /** The ad server's own formats are missing. */
  incomplete?: boolean;
}

/** A test that has just seeded formats must be able to count them, so for this long they are the whole list. */
const SEEDS_ALONE_MS = 600_000;

interface PropertySelector {
  publisher_domain?: string;
  publisher_domains?: string[];
  selection_type: string;
  property_ids?: string[];
}

function runsOn(
  agent: Agent,
  { offer }: Product,
  { publisher_domain: domain, property_id: id }: FormatScope,
): boolean {
  if (id && !propertiesOf(agent.config).some(({ property_id }) => property_id === id)) return false;
  return ((offer.publisher_properties ?? []) as PropertySelector[]).some(
    (selector) =>
      (!domain || (selector.publisher_domains ?? [selector.publisher_domain]).includes(domain)) &&
      (!id || selector.selection_type === 'all' || selector.property_ids?.includes(id)),
  );
}

/** Answers under the id that was asked for, whichever agent's it is: this is what we take for it. */
function lookUp(
  agent: Agent,
  id: FormatId,
  seeded: FormatDefinition[],
  products: Product[],
): FormatDefinition[] {
  const known = seeded.find(({ format_id }) => sameFormatId(format_id, id));
  if (known) return [known];
  const format =
    parseFormatId(id) ??
    products.find(({ offer }) => formatIdsOf(offer).some((each) => sameFormatId(each, id)))?.formats[0];
  return format && agent.adapter.capabilities.formatKinds.includes(format.kind)
    ? [defineFormat(format, id)]
    : [];
}

/** The formats of the buyer's products come first, then the ad server's, then the standard ones. */
export async function listFormats(agent: Agent, buyer: Buyer, scope: FormatScope): Promise<FormatListing> {
  const seeds = buyer.sandbox ? await selectSeededFormats(agent.db, buyer.advertiser.id) : [];
  const seeded = seeds.map(({ id, fixture }) => ({
    name: id,
    ...fixture,
    format_id: { agent_url: agent.url, id },
  }));
  const visible = await productsFor(agent, buyer);
  const scoped = scope.publisher_domain !== undefined || scope.property_id !== undefined;
  const products = scoped ? visible.filter((product) => runsOn(agent, product, scope)) : visible;
  if (scope.format_ids) {
    const ids = scope.format_ids.filter((id) => !scoped || products.some((each) => offersFormat(each, id)));
    return { formats: ids.flatMap((id) => lookUp(agent, id, seeded, products)) };
  }
  if (!scoped && seeds.some(({ seededAt }) => Date.now() - seededAt.getTime() < SEEDS_ALONE_MS))
    return { formats: seeded };
  const ofAdServer = scoped || buyer.sandbox ? [] : await adServerFormats(agent);
  const standard = scoped ? [] : agent.adapter.capabilities.formatKinds.flatMap(standardFormats);
  const all = distinctFormats([
    ...products.flatMap(({ formats }) => formats),
    ...(ofAdServer ?? []),
    ...standard,
  ]);
  // A seeded product may call one of our formats by a name of its own, and that name must resolve here too.
  const listed = new Set([
    ...all.map((format) => formatIdOf(agent, format).id),
    ...seeds.map(({ id }) => id),
  ]);
  const named = (buyer.sandbox ? products : []).flatMap(({ offer }) => formatIdsOf(offer));
  const renamed = new Map(
    named.filter((id) => id.agent_url === agent.url && !listed.has(id.id)).map((id) => [id.id, id]),
  );
  return {
    formats: [
      ...[...renamed.values()].flatMap((id) => lookUp(agent, id, seeded, products)),
      ...all.map((format) => defineFormat(format, formatIdOf(agent, format))),
      ...(scoped ? [] : seeded),
    ],
    incomplete: !ofAdServer,
  };
}
