import { accounts } from './accounts/index.ts';
import { buys } from './buys/index.ts';
import { capabilities } from './capabilities/index.ts';
import { creatives } from './creatives/index.ts';
import { discovery } from './discovery/index.ts';
import { tasks } from './tasks/index.ts';
import type { Feature } from './tool.ts';

/** All that the agent offers, with `added` after its own. */
export function featuresWith(added: Feature): Feature[] {
  const described = [discovery, accounts, buys, creatives, tasks, added];
  return [capabilities(described), ...described];
}
