import type { Feature } from '../tool.ts';
import { discoveryCapabilities } from './capabilities.ts';
import { getProducts } from './get-products.ts';
import { listAuthorizedProperties } from './list-authorized-properties.ts';

export const discovery: Feature = {
  tools: [getProducts, listAuthorizedProperties],
  capabilities: discoveryCapabilities,
};
