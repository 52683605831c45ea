import type { Feature } from '../tool.ts';

export const discovery: Feature = { tools: [] };
