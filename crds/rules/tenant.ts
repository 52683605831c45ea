import { z } from 'zod';
import { rule } from '../rule.ts';

const SERVICE_NAME = '^[a-z]([-a-z0-9]*[a-z0-9])?$';
/** A Service's name has at most 63 characters, and "-agent" takes six. */
const MAX_NAME_LENGTH = 57;

export const nameMakesAService = rule<{ metadata: { name: string } }>({
  message: `a Tenant's name becomes the Service NAME-agent, so it must start with a letter, hold only lower-case letters, digits and "-", and have at most ${MAX_NAME_LENGTH} characters`,
  cel: `size(self.metadata.name) <= ${MAX_NAME_LENGTH} && self.metadata.name.matches('${SERVICE_NAME}')`,
  holds: ({ metadata: { name } }) => name.length <= MAX_NAME_LENGTH && new RegExp(SERVICE_NAME).test(name),
  path: ['metadata', 'name'],
});

export const routesHaveAHost = rule<{ url?: string; expose?: { ingress?: object; httpRoute?: object } }>({
  message: 'expose needs url, which names the host to route',
  cel: 'has(self.url) || !has(self.expose) || !(has(self.expose.ingress) || has(self.expose.httpRoute))',
  holds: ({ url, expose }) => !!url || !(expose?.ingress ?? expose?.httpRoute),
  path: ['url'],
});

interface References {
  advertisers: { id: string }[];
  inventoryProfiles: { id: string }[];
  properties: { id: string }[];
  capacityPools?: { id: string }[];
  products: {
    visibleTo?: string[];
    inventoryProfile?: string;
    properties?: string[];
    capacity?: { pool?: string };
  }[];
  auth: { requestSigning?: { keys?: { advertiser: string }[] } };
}

/** YAML refers only to YAML. Comparing lists of this size is beyond the API server's CEL budget. */
export const referencesResolve = z.superRefine<References>((spec, context) => {
  const expectIn = (
    list: 'advertisers' | 'inventoryProfiles' | 'properties' | 'capacityPools',
    id: string,
    ...path: PropertyKey[]
  ): void => {
    if (!spec[list]?.some((entry) => entry.id === id))
      context.addIssue({ code: 'custom', path, message: `"${id}" is not the id of any of spec.${list}` });
  };
  for (const [
    index,
    { visibleTo = [], inventoryProfile, properties = [], capacity },
  ] of spec.products.entries()) {
    for (const [at, id] of visibleTo.entries())
      expectIn('advertisers', id, 'products', index, 'visibleTo', at);
    for (const [at, id] of properties.entries())
      expectIn('properties', id, 'products', index, 'properties', at);
    if (inventoryProfile)
      expectIn('inventoryProfiles', inventoryProfile, 'products', index, 'inventoryProfile');
    if (capacity?.pool) expectIn('capacityPools', capacity.pool, 'products', index, 'capacity', 'pool');
  }
  for (const [index, { advertiser }] of (spec.auth.requestSigning?.keys ?? []).entries())
    expectIn('advertisers', advertiser, 'auth', 'requestSigning', 'keys', index, 'advertiser');
});
