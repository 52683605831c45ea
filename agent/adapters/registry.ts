import type { AgentConfig } from '../../crds/agent-config.ts';
import type { Adapter } from './contract.ts';
import { mockAdapter } from './mock/index.ts';

/** Vendor adapters are imported on demand, so that an agent holds only the one that it uses. */
export async function loadAdapter({
  kind,
}: Pick<AgentConfig['adapter'], 'kind' | 'connection'>): Promise<Adapter> {
  if (kind === 'mock') return mockAdapter;
  throw new Error(`No adapter is registered for ${kind}.`);
}
