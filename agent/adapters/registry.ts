import type { AdapterKind } from '../../crds/adapter-config.ts';
import type { AgentConfig } from '../../crds/agent-config.ts';
import type { Adapter } from '../model/ad-server/contract.ts';
import { mockAdapter } from './mock/index.ts';

export type BuiltInKind = Exclude<AdapterKind, 'custom'>;

/** Vendor adapters are imported on demand, so that an agent holds only the one that it uses. */
const BUILT_IN: Record<BuiltInKind, () => Promise<Adapter>> = {
  mock: async () => mockAdapter,
  googleAdManager: async () => (await import('./google-ad-manager/index.ts')).googleAdManagerAdapter,
  kevel: async () => (await import('./kevel/index.ts')).kevelAdapter,
  broadstreet: async () => (await import('./broadstreet/index.ts')).broadstreetAdapter,
  triton: async () => (await import('./triton/index.ts')).tritonAdapter,
  manual: async () => (await import('./manual/index.ts')).manualAdapter,
};

export async function loadAdapter({
  kind,
  connection,
}: Pick<AgentConfig['adapter'], 'kind' | 'connection'>): Promise<Adapter> {
  if (kind === 'custom') {
    const { loadCustomAdapter } = await import('./custom/index.ts');
    return loadCustomAdapter((connection as { module: string }).module);
  }
  return BUILT_IN[kind]();
}
