import { z } from 'zod';
import { objectName, secretRef, text } from '../fields.ts';

const quantities = z.record(z.string(), z.union([z.string(), z.int()]));

/** The fields that only the operator reads. They never reach the agent's configuration. */
export const deploymentFields = {
  suspend: z.boolean().default(false).describe('Stop reconciling. What runs keeps running.'),
  deletionPolicy: z
    .enum(['Retain', 'Delete'])
    .default('Retain')
    .describe('What deleting the Tenant does to its database, tokens and keys.'),
  database: z
    .strictObject({
      urlSecretRef: secretRef
        .optional()
        .describe('A PostgreSQL URL of your own. Left out, the operator creates a database.'),
      directUrlSecretRef: secretRef
        .optional()
        .describe('A second URL that bypasses a pooler, for migrations and LISTEN.'),
    })
    .prefault({})
    .describe('Where the data lives.'),
  workload: z
    .strictObject({
      replicas: z.int().min(1).max(100).optional().describe('Agent pods.'),
      resources: z
        .strictObject({
          requests: quantities.optional().describe('Resources reserved.'),
          limits: quantities.optional().describe('Resources allowed.'),
        })
        .optional()
        .describe("The agent container's resources."),
    })
    .prefault({})
    .describe("The agent's pods."),
  expose: z
    .strictObject({
      ingress: z
        .strictObject({
          className: text(253).optional().describe('The IngressClass.'),
          tlsSecretName: objectName.optional().describe("A Secret with the host's certificate."),
        })
        .optional()
        .describe("Create an Ingress for the host of the tenant's url."),
    })
    .optional()
    .describe('How buyers reach the agent from outside the cluster.'),
};
