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
  targetImage: z.string().optional().describe('The image that it is moving to, while that differs.'),
  operatorRevision: z
    .string()
    .optional()
    .describe('The operator release and settings that its pods came from.'),
  schemaVersion: z.string().optional().describe('The last migration applied to the database.'),
  database: z.string().optional().describe('The database that the operator created.'),
  hosts: z.array(z.string()).optional().describe('The hosts that no other Tenant may route.'),
  migration: z
    .object({
      job: z.string().describe('Name of the Job.'),
      outcome: z.enum(['Running', 'Succeeded', 'Failed']).describe('How it went.'),
      retries: z.int().optional().describe('Times that it was started again after failing.'),
    })
    .optional()
    .describe('The latest migration.'),
});
export type TenantStatus = z.infer<typeof tenantStatus>;
