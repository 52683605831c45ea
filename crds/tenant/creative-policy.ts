import { z } from 'zod';
import { httpUrl, secretRef, text } from '../fields.ts';

const verifierSpec = z.strictObject({
  url: text(2048)
    .regex(/^https:\/\/\S+$/, 'must be an https URL')
    .describe('The governance agent, as buyers name it in verify_agent.'),
  featureId: text(200).optional().describe('The feature to ask for. Left out: the one that the buyer names.'),
  providers: z.array(text(100)).min(1).max(20).optional().describe('Whose marks it reads. Left out: any.'),
  endpoint: httpUrl.optional().describe('Its MCP endpoint, when that is not `url`.'),
  tokenSecretRef: secretRef.optional().describe('A bearer token for it.'),
});

export const creativePolicySpec = z.strictObject({
  requireProvenance: z
    .strictObject({
      digitalSourceType: z.boolean().default(false).describe('It must say how the creative was made.'),
      disclosure: z.boolean().default(false).describe('It must say whether and where a label is required.'),
      embedded: z.boolean().default(false).describe('It must name a mark embedded in the content.'),
    })
    .optional()
    .describe('Every creative must declare its provenance. `{}` asks for no particular field.'),
  verifiers: z
    .array(verifierSpec)
    .max(20)
    .default([])
    .describe('Governance agents that check provenance claims. Buyers may name no others.'),
});
