import { connectAdapter } from '../../agent/adapters/connect.ts';
import type { AdServer } from '../../agent/model/ad-server/contract.ts';
import type { PlacedCreative } from '../../agent/model/ad-server/records.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgentOptions } from '../support/agent.ts';
import { testConfig } from '../support/tenant.ts';

/** An agent on the simulator, which shows what each package was last told to serve. `trouble` makes uploads fail. */
export async function startWatchedAgent(options: TestAgentOptions = {}) {
  const { adapter, server: simulator } = await connectAdapter(testConfig(options));
  const adServer = { serving: new Map<string, PlacedCreative[]>(), trouble: undefined as Error | undefined };
  const server: AdServer = {
    ...simulator,
    uploadCreative: (call, creative) =>
      adServer.trouble ? Promise.reject(adServer.trouble) : simulator.uploadCreative(call, creative),
    async associateCreatives(_, { packages }) {
      for (const { id, creatives } of packages) adServer.serving.set(id, creatives);
    },
  };
  return { agent: await startTestAgent({ ...options, adapter: { adapter, server } }), adServer };
}
