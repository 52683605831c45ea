import { z } from 'zod';
import { httpUrl, secretRef, timeZone } from '../fields.ts';
import { vendorId } from './vendor-id.ts';

export const broadstreetConnection = z.strictObject({
  accessTokenSecretRef: secretRef.describe("A Broadstreet user's access token."),
  networkId: vendorId.describe('The network that holds the zones and advertisers.'),
  timeZone: timeZone
    .optional()
    .describe("The IANA zone in which the network reads campaign dates. Default: the tenant's."),
  requestsPerSecond: z
    .int()
    .min(1)
    .max(100_000)
    .default(5)
    .describe('The most requests that one replica sends in a second, apart from reports.'),
  reportsPerMinute: z
    .int()
    .min(1)
    .max(6_000_000)
    .default(24)
    .describe('The most reports that one replica asks for in a minute. Broadstreet allows 24.'),
  baseUrl: httpUrl.default('https://api.broadstreetads.com/api/1').describe("Broadstreet's v1 API."),
});
export type BroadstreetConnection = z.infer<typeof broadstreetConnection>;

export const broadstreetProduct = z.strictObject({
  zoneIds: z.array(vendorId).min(1).max(100).describe('Zones to serve in.'),
  weight: z
    .enum(['Remnant', 'Low', 'Default', 'High', 'Sponsorship'])
    .optional()
    .describe('Default: Sponsorship for a flat rate, High when guaranteed, and otherwise Default.'),
});
export type BroadstreetProduct = z.infer<typeof broadstreetProduct>;
