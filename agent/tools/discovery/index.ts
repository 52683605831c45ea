import type { Feature } from '../tool.ts';
import { discoveryCapabilities } from './capabilities.ts';
import { getProducts } from './get-products.ts';
import { listAuthorizedProperties } from './list-authorized-properties.ts';
import { seedPricingOption, seedProduct } from './seed.ts';

export const discovery: Feature = {
  tools: [getProducts, listAuthorizedProperties],
  scenarios: [seedProduct, seedPricingOption],
  capabilities: discoveryCapabilities,
};
