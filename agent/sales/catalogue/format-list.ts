import type { FormatSpec } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import type { Buyer } from '../../model/buyer.ts';
import { parseFormatId, sameFormatId } from '../../model/formats/format-id.ts';
import type { FormatId } from '../../model/formats/format-id.ts';
import type { Product } from '../../model/product.ts';
import { adServerFormats } from '../formats/ad-server-formats.ts';
import { distinctFormats, formatIdOf, formatIdsOf, offersFormat } from '../formats/declaration.ts';
import { defineFormat, standardFormats } from '../formats/definition.ts';
import type { FormatDefinition } from '../formats/definition.ts';
import { productsFor } from './lookup.ts';
import { propertiesOf } from './properties.ts';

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

declare module '../../agent.ts' {
  interface Sandbox {
    listFormats(agent: Agent, buyer: Buyer, view: FormatView): Promise<FormatDefinition[]>;
  }
}

/** What a request's scope leaves. */
export interface FormatView {
  products: Product[];
  /** It names a publisher or a property. */
  scoped: boolean;
  ids?: FormatId[];
}

/** Answers under the id that was asked for, whichever agent's it is: this is what we take for it. */
export function lookUpFormat(agent: Agent, id: FormatId, products: Product[]): FormatDefinition[] {
  const format =
    parseFormatId(id) ??
    products.find(({ offer }) => formatIdsOf(offer).some((each) => sameFormatId(each, id)))?.formats[0];
  return format && agent.adapter.capabilities.formatKinds.includes(format.kind)
    ? [defineFormat(format, id)]
    : [];
}

/** The formats of the products come first, then the ad server's, then the standard ones. */
export function allFormats(
  agent: Agent,
  { products, scoped }: FormatView,
  ofAdServer: FormatSpec[] = [],
): FormatDefinition[] {
  const standard = scoped ? [] : agent.adapter.capabilities.formatKinds.flatMap(standardFormats);
  return distinctFormats([...products.flatMap(({ formats }) => formats), ...ofAdServer, ...standard]).map(
    (format) => defineFormat(format, formatIdOf(agent, format)),
  );
}

export async function listFormats(agent: Agent, buyer: Buyer, scope: FormatScope): Promise<FormatListing> {
  const visible = await productsFor(agent, buyer);
  const scoped = scope.publisher_domain !== undefined || scope.property_id !== undefined;
  const products = scoped ? visible.filter((product) => runsOn(agent, product, scope)) : visible;
  const ids = scope.format_ids?.filter((id) => !scoped || products.some((each) => offersFormat(each, id)));
  const view = { products, scoped, ids };
  if (buyer.sandbox) return { formats: await agent.sandbox.listFormats(agent, buyer, view) };
  if (ids) return { formats: ids.flatMap((id) => lookUpFormat(agent, id, products)) };
  const ofAdServer = scoped ? [] : await adServerFormats(agent);
  return { formats: allFormats(agent, view, ofAdServer), incomplete: !ofAdServer };
}
