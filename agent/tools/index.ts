import { accounts } from './accounts/index.ts';
import { buys } from './buys/index.ts';
import { capabilities } from './capabilities/index.ts';
import { creatives } from './creatives/index.ts';
import { discovery } from './discovery/index.ts';
import { tasks } from './tasks/index.ts';
import { testing } from './testing/index.ts';
import type { Feature, Tool } from './tool.ts';

const selling = [discovery, accounts, buys, creatives, tasks];
const described = [...selling, testing(selling)];

export const FEATURES: Feature[] = [capabilities(described), ...described];

export const TOOLS = new Map<string, Tool>(
  FEATURES.flatMap(({ tools }) => tools.map((tool) => [tool.name, tool])),
);
