import { z } from 'zod';
import { amount, currency, id, secretRef, text } from '../fields.ts';
import { uniqueBy } from '../rule.ts';

const creditLimitSpec = z.strictObject({
  currency: currency
    // A limit in a mistyped currency would limit nothing.
    .refine((code) => Intl.supportedValuesOf('currency').includes(code), 'is not a currency')
    .describe('The currency of the buys that count.'),
  amount: amount.describe('The most that may be committed.'),
});
export type CreditLimitSpec = z.infer<typeof creditLimitSpec>;

export const advertiserSpec = z.strictObject({
  id: id.describe('Identifies the buyer, and owns what it books.'),
  name: text(200).describe('Name shown in the console, the audit trail and the ad server.'),
  adServerId: text(128).optional().describe("The advertiser's id on the ad server."),
  sandbox: z
    .boolean()
    .default(false)
    .describe('Every account of this buyer is a sandbox: nothing reaches the ad server.'),
  creditLimits: z
    .array(creditLimitSpec)
    .max(50)
    .check(uniqueBy('currency'))
    .optional()
    .describe(
      'The most that it may commit, over all its accounts and buys. A currency with no entry has no limit.',
    ),
  tokenSecretRef: secretRef.optional().describe('A token of your own. Left out, one is generated.'),
});
export type AdvertiserSpec = z.infer<typeof advertiserSpec>;
