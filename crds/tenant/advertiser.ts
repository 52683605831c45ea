import { z } from 'zod';
import { id, secretRef, text } from '../fields.ts';

export const advertiserSpec = z.strictObject({
  id: id.describe('Identifies the buyer, and owns what it books.'),
  name: text(200).describe('Name shown in the console, the audit trail and the ad server.'),
  adServerId: text(128).optional().describe("The advertiser's id on the ad server."),
  sandbox: z
    .boolean()
    .default(false)
    .describe('Every account of this buyer is a sandbox: nothing reaches the ad server.'),
  tokenSecretRef: secretRef.optional().describe('A token of your own. Left out, one is generated.'),
});
export type AdvertiserSpec = z.infer<typeof advertiserSpec>;
