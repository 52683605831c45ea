import { z } from 'zod';
import { id } from '../fields.ts';

const BILLING_PARTIES = ['operator', 'agent', 'advertiser'] as const;
const PAYMENT_TERMS = ['net_30', 'net_15', 'net_45', 'net_60', 'net_90', 'prepay'] as const;

export const accountsSpec = z
  .strictObject({
    billing: z
      .array(z.enum(BILLING_PARTIES))
      .min(1)
      .max(3)
      .default([...BILLING_PARTIES])
      .describe('Who may be invoiced.'),
    paymentTerms: z
      .array(z.enum(PAYMENT_TERMS))
      .min(1)
      .max(6)
      .default([...PAYMENT_TERMS])
      .describe('The terms accepted. The first is the default.'),
    operatorBillingOnly: z
      .array(id)
      .max(200)
      .default([])
      .describe('Advertisers that only pass orders on: their accounts must be billed to the operator.'),
  })
  .prefault({})
  .describe('The terms on which buyers open accounts.');
