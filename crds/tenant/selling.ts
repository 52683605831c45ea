import { z } from 'zod';
import { amount, currency } from '../fields.ts';

const approvalMode = z.enum(['Automatic', 'Manual']).default('Automatic');

export const approvalsSpec = z.strictObject({
  mediaBuys: approvalMode.describe('Whether a person approves new buys and changes that commit more money.'),
  creatives: approvalMode.describe('Whether a person approves creatives before they serve.'),
});

export const limitSpec = z.strictObject({
  currency: currency.describe(
    'The currency that these limits apply to. A currency with no entry has no limits.',
  ),
  minPackageBudget: amount.optional().describe('The smallest budget of a package.'),
  maxDailySpend: amount.optional().describe("The most that a package's budget over its flight days may be."),
  reviewAbove: amount.optional().describe('A buy created or raised above this total waits for approval.'),
});
