import { z } from 'zod';

export const condition = z.object({
  type: z.string().describe('What the condition is about.'),
  status: z.enum(['True', 'False', 'Unknown']).describe('Whether it holds.'),
  reason: z.string().describe('Why, in one word.'),
  message: z.string().describe('Why, for a person.'),
  observedGeneration: z.int().optional().describe('The generation that it was set for.'),
  lastTransitionTime: z.string().describe('When the status last changed.'),
});
export type Condition = z.infer<typeof condition>;

export const adapterConfigStatus = z.object({
  observedGeneration: z.int().optional().describe('The generation last reconciled.'),
  conditions: z.array(condition).max(16).optional().describe('The latest observations.'),
});

export const tenantStatus = adapterConfigStatus.extend({
  url: z.string().optional().describe('Where buyers reach the agent.'),
  image: z.string().optional().describe('The image that the agent runs.'),
  schemaVersion: z.string().optional().describe('The last migration applied to the database.'),
});
export type TenantStatus = z.infer<typeof tenantStatus>;
