import { adManager } from './ad-manager.ts';
import type { AdServer } from './ad-server.ts';
import { broadstreet } from './broadstreet.ts';
import { manual, triton } from './by-hand.ts';
import { kevel } from './kevel.ts';

/** The simulator is inside the agent, so there is nothing to look at but what the agent says. */
const mock = async (): Promise<AdServer> => ({
  connect: () => ({ mock: {} }),
  models: ['cpm', 'cpc', 'flat_rate'],
  lines: () => [],
  async [Symbol.asyncDispose]() {},
});

export const AD_SERVERS = { kevel, googleAdManager: adManager, broadstreet, manual, triton, mock };
export type AdapterName = keyof typeof AD_SERVERS;
