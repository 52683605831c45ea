import { z } from 'zod';
import { secretRef, text } from '../fields.ts';

export const googleAdManagerConnection = z.strictObject({
  networkCode: z.string().max(20).regex(/^\d+$/, 'must be digits').describe('The Ad Manager network code.'),
  serviceAccountSecretRef: secretRef.optional().describe("A service account's JSON key."),
});

export const googleAdManagerProduct = z.strictObject({
  adUnitIds: z.array(text(20)).max(500).default([]).describe('Ad units to target.'),
});
