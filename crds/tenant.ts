import { z } from 'zod';
import { API_VERSION, objectName, origin, text, timeZone } from './fields.ts';
import { metadata } from './metadata.ts';
import { uniqueBy } from './rule.ts';
import { nameMakesAService, referencesResolve, routesHaveAHost } from './rules/tenant.ts';
import { authSpec, outboundSpec, protocolSpec, rateLimitsSpec } from './tenant/access.ts';
import { accountsSpec } from './tenant/accounts.ts';
import { advertiserSpec } from './tenant/advertiser.ts';
import { capacityPoolSpec } from './tenant/capacity.ts';
import { consoleSpec } from './tenant/console.ts';
import { creativePolicySpec } from './tenant/creative-policy.ts';
import { deploymentFields } from './tenant/deployment.ts';
import { auditSpec, notificationsSpec } from './tenant/oversight.ts';
import { inventoryProfileSpec, productSpec } from './tenant/product.ts';
import { portfolioSpec, propertiesSpec } from './tenant/property.ts';
import { approvalsSpec, limitSpec } from './tenant/selling.ts';
import { tenantStatus } from './tenant/status.ts';

/** The part of a Tenant that the agent reads. */
export const agentSpec = z.strictObject({
  displayName: text(200).describe("The publisher's name."),
  publisherDomain: objectName.describe("The publisher's domain, which serves its adagents.json."),
  url: origin.optional().describe('The origin at which buyers reach the agent.'),
  timeZone: timeZone.default('UTC').describe('The IANA zone that decides what a day is.'),
  logLevel: z
    .enum(['debug', 'info', 'warn', 'error'])
    .default('info')
    .describe('The least severe log lines written.'),
  auth: authSpec.prefault({}).describe('How buyers authenticate.'),
  protocol: protocolSpec.prefault({}).describe('Which versions of AdCP are served.'),
  rateLimits: rateLimitsSpec.prefault({}).describe('Limits on calls, per advertiser.'),
  outbound: outboundSpec.prefault({}).describe('Where URLs supplied by buyers may point.'),
  approvals: approvalsSpec.prefault({}).describe('What waits for a person.'),
  creativePolicy: creativePolicySpec
    .optional()
    .describe('What creatives must declare about how they were made.'),
  limits: z
    .array(limitSpec)
    .max(50)
    .check(uniqueBy('currency'))
    .default([])
    .describe('Budget limits, by currency.'),
  notifications: notificationsSpec.prefault({}).describe('Who is told what happens.'),
  audit: auditSpec.prefault({}).describe('The audit trail.'),
  console: consoleSpec.prefault({}).describe('The console for ad operations.'),
  advertisers: z
    .array(advertiserSpec)
    .max(200)
    .check(uniqueBy('id'))
    .default([])
    .describe('Buyers. More can be added in the console.'),
  accounts: accountsSpec,
  portfolio: portfolioSpec,
  properties: propertiesSpec,
  inventoryProfiles: z
    .array(inventoryProfileSpec)
    .max(100)
    .check(uniqueBy('id'))
    .default([])
    .describe('Ad-server settings shared by products.'),
  capacityPools: z
    .array(capacityPoolSpec)
    .max(100)
    .check(uniqueBy('id'))
    .optional()
    .describe('Capacities shared by products.'),
  products: z
    .array(productSpec)
    .max(200)
    .check(uniqueBy('id'))
    .default([])
    .describe('What is for sale. More can be added in the console.'),
});
export type AgentSpec = z.infer<typeof agentSpec>;

const tenantSpec = agentSpec
  .extend({
    adapterRef: z
      .strictObject({ name: objectName.describe('Name of an AdapterConfig in the same namespace.') })
      .describe('The ad server that this tenant books on.'),
    ...deploymentFields,
  })
  .check(referencesResolve, routesHaveAHost);

export const tenant = z
  .strictObject({
    apiVersion: z.literal(API_VERSION),
    kind: z.literal('Tenant'),
    metadata,
    spec: tenantSpec.describe('The sales agent of one publisher.'),
    status: tenantStatus.optional().describe('What the operator last saw.'),
  })
  .check(nameMakesAService);
export type Tenant = z.infer<typeof tenant>;
