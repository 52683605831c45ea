import type { Feature } from '../tool.ts';

export const creatives: Feature = { tools: [] };
