import type { Feature } from '../tool.ts';

export const buys: Feature = { tools: [] };
