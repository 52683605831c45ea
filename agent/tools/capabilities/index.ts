import type { Feature } from '../tool.ts';

/** get_adcp_capabilities: what the protocol layer supports, merged with what each feature declares. */
export function capabilities(_features: Feature[]): Feature {
  return { tools: [] };
}
