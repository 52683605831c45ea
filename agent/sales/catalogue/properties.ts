import type { AgentConfig } from '../../../crds/agent-config.ts';

export interface Identifier {
  type: string;
  value: string;
}

/** A site or app, as AdCP shows it. */
export interface Property {
  property_id: string;
  property_type: string;
  name: string;
  identifiers: Identifier[];
  tags?: string[];
  publisher_domain: string;
}

export type Publisher = Pick<AgentConfig, 'properties' | 'publisherDomain' | 'displayName'>;

export const websiteAt = (domain: string, name = domain): Property => ({
  property_id: 'website',
  property_type: 'website',
  name,
  identifiers: [{ type: 'domain', value: domain }],
  publisher_domain: domain,
});

export function propertiesOf({ properties, publisherDomain, displayName }: Publisher): Property[] {
  if (properties.length === 0) return [websiteAt(publisherDomain, displayName)];
  return properties.map((property) => ({
    property_id: property.id,
    property_type: property.type,
    name: property.name,
    identifiers: property.identifiers,
    tags: property.tags,
    publisher_domain: property.publisherDomain ?? publisherDomain,
  }));
}

/** A product's `publisher_properties`. */
export function selectorsOf(publisher: Publisher, properties: Property[], all: boolean): object[] {
  return [...Map.groupBy(properties, (property) => property.publisher_domain)].map(([domain, owned]) =>
    // "All" of another publisher's domain would claim properties that this tenant does not sell.
    all && domain === publisher.publisherDomain
      ? { publisher_domain: domain, selection_type: 'all' }
      : {
          publisher_domain: domain,
          selection_type: 'by_id',
          property_ids: owned.map((one) => one.property_id),
        },
  );
}
