import type { Feature } from '../tool.ts';

export function testing(_features: Feature[]): Feature {
  return { tools: [] };
}
