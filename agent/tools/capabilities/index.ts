import { isObject } from '../../model/json.ts';
import type { Body } from '../../model/json.ts';
import type { Feature, Tool } from '../tool.ts';
import { narrowedTo30 } from './older.ts';
import { protocolCapabilities } from './protocol.ts';

const PROTOCOLS = ['media_buy', 'signals', 'governance', 'sponsored_intelligence', 'creative'];

/** Objects merge and lists unite. Otherwise the later value wins. */
function merge(earlier: unknown, later: unknown): unknown {
  if (Array.isArray(earlier) && Array.isArray(later)) return [...new Set<unknown>([...earlier, ...later])];
  if (!isObject(earlier) || !isObject(later)) return later ?? earlier;
  const merged = Object.entries(later).map(([key, value]) => [key, merge(earlier[key], value)]);
  return { ...earlier, ...(Object.fromEntries(merged) as Body) };
}

/** get_adcp_capabilities: what the protocol layer supports, merged with what each feature declares. */
export function capabilities(features: Feature[]): Feature {
  const writes = features.flatMap(({ tools }) =>
    tools.filter((tool) => tool.writes && !tool.offeredTo).map(({ name }) => name),
  );
  const tool: Tool<{ protocols?: string[] }> = {
    name: 'get_adcp_capabilities',
    description:
      'Says what this seller supports: AdCP versions, pricing models, targeting, creative handling, accounts and signing. Call it first.',
    writes: false,
    ignoresAccount: true,
    async run({ agent, buyer, version }, { protocols = PROTOCOLS }) {
      const declared = await Promise.all(
        features.map(async (feature) => feature.capabilities?.(agent, buyer)),
      );
      const all = declared.reduce<unknown>(merge, protocolCapabilities(agent, writes)) as Body;
      const asked = Object.entries(all).filter(
        ([key]) => protocols.includes(key) || !PROTOCOLS.includes(key),
      );
      return version === '3.0' ? narrowedTo30(Object.fromEntries(asked)) : Object.fromEntries(asked);
    },
  };
  return { tools: [tool] };
}
