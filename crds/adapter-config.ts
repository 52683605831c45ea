import { z } from 'zod';
import { broadstreetConnection, broadstreetProduct } from './adapters/broadstreet.ts';
import { customConnection, customProduct } from './adapters/custom.ts';
import { googleAdManagerConnection, googleAdManagerProduct } from './adapters/google-ad-manager.ts';
import { kevelConnection, kevelProduct } from './adapters/kevel.ts';
import { manualConnection, manualProduct } from './adapters/manual.ts';
import { mockConnection, mockProduct } from './adapters/mock.ts';
import { tritonConnection, tritonProduct } from './adapters/triton.ts';
import { API_VERSION } from './fields.ts';
import { metadata } from './metadata.ts';
import { exactlyOneOf } from './rule.ts';
import { adapterConfigStatus } from './tenant/status.ts';

export const PRODUCT_SETTINGS = {
  mock: mockProduct,
  googleAdManager: googleAdManagerProduct,
  kevel: kevelProduct,
  broadstreet: broadstreetProduct,
  triton: tritonProduct,
  manual: manualProduct,
  custom: customProduct,
};
export type AdapterKind = keyof typeof PRODUCT_SETTINGS;
export const ADAPTER_KINDS = Object.keys(PRODUCT_SETTINGS) as AdapterKind[];

const syncSpec = z.strictObject({
  inventoryMinutes: z.int().min(1).max(10_080).default(360).describe('Minutes between inventory syncs.'),
  driftSeconds: z
    .int()
    .min(1)
    .max(86_400)
    .default(900)
    .describe('Seconds between comparisons of live buys with the ad server.'),
  deliveryCacheSeconds: z
    .int()
    .min(0)
    .max(86_400)
    .default(900)
    .describe('Seconds for which a delivery report is reused.'),
});
export type SyncSpec = z.infer<typeof syncSpec>;

export const adapterConfigSpec = z
  .strictObject({
    mock: mockConnection.optional().describe('The built-in simulator.'),
    googleAdManager: googleAdManagerConnection.optional().describe('Google Ad Manager.'),
    kevel: kevelConnection.optional().describe('Kevel.'),
    broadstreet: broadstreetConnection.optional().describe('Broadstreet.'),
    triton: tritonConnection.optional().describe('Triton Digital TAP, entered by ad operations.'),
    manual: manualConnection.optional().describe('Any ad server, entered by ad operations.'),
    custom: customConnection.optional().describe('An adapter of your own.'),
    dryRun: z.boolean().default(false).describe('Log the writes that would be made, and make none.'),
    sync: syncSpec.prefault({}).describe('How often the ad server is read.'),
  })
  .check(exactlyOneOf(ADAPTER_KINDS));

export const adapterConfig = z.strictObject({
  apiVersion: z.literal(API_VERSION),
  kind: z.literal('AdapterConfig'),
  metadata,
  spec: adapterConfigSpec.describe('One ad server and how to reach it.'),
  status: adapterConfigStatus.optional().describe('What the operator last saw.'),
});
export type AdapterConfig = z.infer<typeof adapterConfig>;
