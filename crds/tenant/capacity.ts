import { z } from 'zod';
import { id } from '../fields.ts';
import { rule } from '../rule.ts';

const impressions = z.int().min(0).max(1e12).describe('The most that guaranteed buys may take in a period.');
const per = z.enum(['Day', 'Month']).describe("The period: a calendar day or month in the tenant's zone.");

export const capacityPoolSpec = z.strictObject({
  id: id.describe('The name that products refer to.'),
  impressions,
  per,
});
export type CapacityPoolSpec = z.infer<typeof capacityPoolSpec>;

export const capacitySpec = z
  .strictObject({
    impressions: impressions.optional(),
    per: per.optional(),
    pool: id.optional().describe('One of capacityPools, shared with the other products that name it.'),
  })
  .check(
    rule<{ impressions?: number; per?: string; pool?: string }>({
      message: 'set either impressions and per, or pool',
      cel: 'has(self.impressions) == has(self.per) && has(self.impressions) != has(self.pool)',
      holds: (set) =>
        [set.impressions, set.per].every((field) => (field === undefined) !== (set.pool === undefined)),
    }),
  );
