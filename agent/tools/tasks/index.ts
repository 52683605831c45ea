import type { Feature } from '../tool.ts';

export const tasks: Feature = { tools: [] };
