import type { Feature } from '../tool.ts';

export const accounts: Feature = { tools: [] };
