import { z } from 'zod';
import { currency, httpUrl, secretRef, text } from '../fields.ts';
import { vendorId } from './vendor-id.ts';

export const kevelConnection = z.strictObject({
  apiKeySecretRef: secretRef.describe('A Kevel API key.'),
  priorityId: vendorId.describe('The priority that flights go in, unless their product names another.'),
  currency: currency.default('USD').describe("The account's currency. Kevel's amounts carry none."),
  requestsPerSecond: z
    .int()
    .min(1)
    .max(100_000)
    .default(10)
    .describe('The most requests that one replica sends in a second.'),
  baseUrl: httpUrl.default('https://api.kevel.co').describe("Kevel's management API."),
});
export type KevelConnection = z.infer<typeof kevelConnection>;

export const kevelProduct = z.strictObject({
  siteIds: z.array(vendorId).max(200).optional().describe('Whole sites to serve on.'),
  zoneIds: z
    .array(vendorId)
    .max(200)
    .optional()
    .describe("Zones to serve in. With no site and no zone, the priority's whole channel."),
  priorityId: vendorId.optional().describe("The flights' priority. Default: the connection's."),
  keywords: text(2000).optional().describe("Keyword targeting, in Kevel's own syntax."),
  customTargeting: text(2000).optional().describe('Custom targeting, as a Zerkel query.'),
  sharePercent: z
    .int()
    .min(1)
    .max(100)
    .optional()
    .describe('The share of requests that a flat-rate package gets. Default: 100.'),
});
export type KevelProduct = z.infer<typeof kevelProduct>;
